import { expect, test } from 'vitest';
import { seededRandom } from '../../../host/model/random.js';
import { Drift } from '../../../host/table/drift.js';
import { distance } from '../../../host/model/geometry.js';

const [ERROR, TRACK_MM] = [0.005, 56];

function rolled([x, y, heading], leftMm, rightMm, trackMm) {
  const turn = (rightMm - leftMm) / trackMm;
  const mm = (leftMm + rightMm) / 2;
  return [x + mm * Math.cos(heading + turn / 2), y + mm * Math.sin(heading + turn / 2), heading + turn];
}

test('the bound holds for the worst calibration, also when it is asked ahead, and is not far too wide', () => {
  let tightest = 0;
  for (let seed = 1; seed <= 200; seed++) {
    const random = seededRandom(seed);
    const sign = () => (random() < 0.5 ? -1 : 1);
    const [scale, skew, trackMm] = [
      1 + sign() * ERROR,
      (sign() * ERROR) / 2,
      TRACK_MM * (1 + sign() * ERROR),
    ];
    let [believed, truth] = [Array(3).fill(0), Array(3).fill(0)];
    const drift = new Drift(believed, ERROR, TRACK_MM);
    const roll = (leftMm, rightMm, steps) => {
      for (let i = 0; i < steps; i++) {
        believed = rolled(believed, leftMm, rightMm, TRACK_MM);
        truth = rolled(truth, leftMm * scale * (1 + skew), rightMm * scale * (1 - skew), trackMm);
        drift.advance(believed);
      }
    };
    for (let leg = 0; leg < 4; leg++) {
      const [turnMm, driveMm, steps] = [4 * sign(), 4 * sign(), Math.ceil(120 * random())];
      const foreseenMm = drift.afterMm(4 * steps);
      roll(-turnMm, turnMm, 11 * random());
      roll(driveMm, driveMm, steps);
      // Unequal wheels also shift a robot as it turns, by far less than the margin that is added to the bound.
      expect(distance(believed, truth) - 0.5, `seed ${seed}`).toBeLessThan(
        Math.min(drift.afterMm(0), foreseenMm),
      );
      tightest = Math.max(tightest, distance(believed, truth) / (1 + drift.afterMm(0)));
    }
  }
  expect(tightest).toBeGreaterThan(0.6);
});

import { expect, test } from 'vitest';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { Tracking } from '../../../host/camera/track/tracking.js';
import { calibrate } from '../../../host/table/calibration/calibrate.js';
import { TrackedGauge } from '../../../host/table/calibration/tracked.js';
import { driveSpec } from '../../../host/files/config/drive.js';
import { loneRobot } from '../../../host/simulator/physics/robot.js';
import { cornerCards, fleetCards } from './scene/cards.js';
import { randomRig } from './scene/rig.js';
import { setupFor } from './scene/setup.js';
import { webcam } from './scene/webcam.js';

const FRAME_MS = 100;
const SIZE = [1280, 720];

test('a robot that is seen only in rendered frames measures its own wheels and track', async () => {
  const setup = setupFor(1);
  const { tableMm, robotDiameterMm } = setup;
  const truth = { trackMm: 60, fullSpeedMmPerS: [150, 180] };
  const { clock, world, fleet, wheels } = await loneRobot({
    tableMm,
    robotDiameterMm,
    spec: driveSpec('dc'),
    trueSpec: driveSpec('dc', undefined, truth),
    flaws: { mismatch: 0 },
    start: [600, 500, 0.2],
    seed: 1,
  });
  const gauge = new TrackedGauge(wheels, clock, { tableMm, robotDiameterMm });
  const film = webcam(randomRig(1, setup, { size: SIZE }), cornerCards(setup));
  const tracking = new Tracking(setup, SIZE);
  const capture = () => {
    const capturedAtMs = clock.nowMs();
    const markers = detectMarkers(film(fleetCards(setup, world.poses())), setup.dictionary);
    const [seen] = tracking.see(markers, capturedAtMs).robots;
    const pose = seen ? [seen.xMm, seen.yMm, (seen.headingDeg * Math.PI) / 180] : null;
    gauge.see({ capturedAtMs, poses: [pose] }, 0);
    clock.after(FRAME_MS, capture);
  };
  capture();

  const found = await clock.drive(calibrate(wheels, gauge)).finally(() => fleet.close());
  const ratios = [
    found.trackMm / truth.trackMm,
    ...found.fullSpeedMmPerS.map((speed, i) => speed / truth.fullSpeedMmPerS[i]),
  ];
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
});

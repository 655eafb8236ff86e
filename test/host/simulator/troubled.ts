import assert from 'node:assert/strict';
import { gatherR2 } from '../../../shared/gatherR2.js';
import { directFleet } from '../../../host/simulator/direct.js';
import { virtualFleet } from '../../../host/simulator/virtual.js';
import { DEMON_NAMES } from '../../../host/model/demons/named.js';
import { randomInt, seededRandom } from '../../../host/model/random.js';
import { layoutOf, play } from './runs.js';

/** A small fleet on a bad radio. In every tenth, one robot also leaves its range for up to a minute. */
function troubledFleet(seed) {
  const random = seededRandom(seed, 'run');
  // No two share an x, so no start is bivalent.
  const robots = Array.from({ length: randomInt(random, 3, 4) }, (_, i) => [
    200 * i + randomInt(random, 0, 199),
    randomInt(random, -500, 500),
  ]);
  const most = { loss: 0.4, duplicate: 0.2, late: 0.2, disconnect: 0.02, reboot: 0.01 };
  const faults = Object.fromEntries(
    Object.entries(most).map(([fault, chance]) => [fault, chance * random()]),
  );
  const fleet = virtualFleet(layoutOf(robots), { seed, faults, maxLinks: randomInt(random, 1, 4) });
  if (seed % 10 === 0) {
    fleet.clock.after(500 * random(), () => fleet.radio.cut(0));
    fleet.clock.after(500 + 60_000 * random(), () => fleet.radio.restore(0));
  }
  return { robots, fleet };
}

/** Plays seeded runs, throws at the first that goes wrong, and counts the trouble that they met. */
export async function playTroubledRuns(runs) {
  const met = { lost: 0, reconnected: 0, rebooted: 0, dropped: 0 };
  for (let seed = 0; seed < runs; seed++) {
    const { robots, fleet } = troubledFleet(seed);
    const options = { seed, demon: DEMON_NAMES[seed % DEMON_NAMES.length] };
    const { end, rounds, ofType } = await play(fleet, options);
    const errors = fleet.boards.flatMap((board) => board.errors);
    assert.deepEqual({ seed, errors }, { seed, errors: [] });
    for (const { event, type } of [...ofType('link'), ...ofType('dropped')]) met[event ?? type]++;

    if (ofType('dropped').length > 0) {
      // It is another run from there on, and the monitors have judged each of its moves.
      assert.match(end.outcome, /^(gathered|bivalent)$/, `seed ${seed} ended as ${end.outcome}`);
    } else {
      const expected = await play(directFleet({ robots, robogram: gatherR2 }), options);
      // As a trace holds them, where 0 and -0 are one.
      assert.equal(
        JSON.stringify([end, rounds]),
        JSON.stringify([expected.end, expected.rounds]),
        `seed ${seed}`,
      );
    }
  }
  return met;
}

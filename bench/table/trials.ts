// One seeded run of each kind. What a trial returns must survive being sent to the parent process.
import { driveSpec } from '../../host/files/config/drive.js';
import { namedDemon } from '../../host/model/demons/named.js';
import { Execution } from '../../host/model/execution.js';
import { distance } from '../../host/model/geometry.js';
import { seededRandom } from '../../host/model/random.js';
import { espruinoFleet } from '../../host/simulator/espruino.js';
import { simulateTracker } from '../../host/simulator/physics/tracker.js';
import { World } from '../../host/simulator/physics/world.js';
import { TableFleet } from '../../host/table/table-fleet.js';
import { faults } from '../faults/trial.js';
import { layoutOf, randomStart, runTable, stopTimeMs } from '../../test/support/table.js';

const DEMONS = ['fsync', 'random', 'round-robin', 'adversary'];
/** As on a real adapter. */
const RADIO = { loss: 0.1, maxLinks: 5 };

async function gather({ seed, robots: [fewest, most], ...options }) {
  const demon = DEMONS[seed % DEMONS.length];
  let lagErrorMs = 0;
  const onEvent = (_, { robots, simulation }) => {
    const foundMs = robots[0].poseGate?.lateness?.lagMs;
    if (foundMs !== undefined) lagErrorMs = Math.round(Math.abs(foundMs - simulation.camera.lagMs));
  };
  const run = await runTable(randomStart(seed, fewest, most, options), {
    seed,
    demon,
    onEvent,
    ...RADIO,
    ...options,
  });
  const { outcome, contacts, offTable, leastGapMm, clusterRatio, timeRatio, changes, centres, point } = run;
  return {
    ...{ seed, outcome, contacts, offTable, leastGapMm, clusterRatio, timeRatio, lagErrorMs },
    disturbances: changes.filter(({ type }) => type === 'disturbance').length,
    drops: changes.filter(({ type }) => type === 'dropped').length,
    nearestMm: point && Math.min(...centres.map((at) => distance(at, point))),
  };
}

const stop = ({ seed, cut, drive }) => stopTimeMs(cut, 1500 + 37 * seed, { seed, drive, ...RADIO });

/** Three desktop interpreters drive simulated bodies, in real time. */
async function interpret({ drive }) {
  const layout = layoutOf([
    [200, 200],
    [400, 200],
    [200, 350],
  ]);
  const spec = driveSpec(drive);
  // A stepper would lose the steps that reach the host together, so it goes by the board's clock.
  const onPin = (robot, pin, level, freqHz, boardMs) =>
    world.bodies[robot].write(pin, level, freqHz, drive === 'stepper' ? boardMs : undefined);
  const boards = espruinoFleet(layout, {
    drive: { buildOf: () => ({ spec }), onPin },
  });
  const { clock } = boards;
  const world = new World({ clock, seed: 1, tableMm: [1500, 1000], robotDiameterMm: 70 });
  const robots = layout.robots.map((at) => ({ spec, start: [...at, 1] }));
  for (const { start } of robots) world.add(spec, start, { mismatch: 0.03 });
  let cancel;
  const fleet = new TableFleet(boards, {
    floor: { table: { least: [0, 0], most: [1500, 1000] }, diameterMm: 70 },
    physical: false,
    sensing: { by: 'tracker', noiseMm: 2 },
    tracker: {
      listen: ({ onFrame }) => (cancel = simulateTracker(world, clock, seededRandom(1), onFrame)),
      close: async () => cancel(),
    },
    robots,
  });
  const execution = new Execution({ fleet, demon: namedDemon('fsync', { seed: 1 }) });
  const { outcome } = await execution.run().finally(() => fleet.close());
  return { outcome, ...world.verdict() };
}

export const TRIALS = { gather, stop, interpret, faults };

// The runs of bench:faults. Each is a command line, drawn from its seed alone.
import { relative } from 'node:path';
import { DRIVES, kindOfDrive } from '../../host/files/config/drives.js';
import { randomInt, seededRandom } from '../../host/model/random.js';
import { MISHAP_KINDS } from '../../host/simulator/table/mishap-kinds.js';
import { leastMarginMm } from '../../host/table/table-robot.js';
import { chosenDrives } from '../drives.js';

const DEMONS = ['fsync', 'fsync', 'random', 'round-robin', 'adversary'];

/** A tight table is within twice the least area that is accepted, and anything from square to the narrowest. */
function tightTable(random, robots: number, pitchMm: number): string {
  const squares = Math.max(9.5, (2.55 + 2.5 * random()) * robots);
  const height = 3.05 + random() * (Math.sqrt(squares) - 3.05);
  return [squares / height, height].map((pitches) => Math.ceil(pitches * pitchMm)).join('x');
}

/** One to three mishaps. In half of the runs they strike within a second, and often the same robot. */
function mishaps(random, pick, robots: number, withinS: number): string[] {
  const [isBurst, firstS, victim] = [random() < 0.5, withinS * random(), randomInt(random, 0, robots - 1)];
  return Array.from({ length: pick([1, 2, 2, 3, 3, 3]) }, () => {
    const atS = random() < 0.1 ? 0 : isBurst ? firstS + pick([0, random()]) : withinS * random();
    return `${pick(MISHAP_KINDS)}@${Number(atS.toFixed(2))}${isBurst && random() < 0.3 ? `:${victim}` : ''}`;
  });
}

/** The words after `gatherbot run random`. A table that has no room for the layout is drawn again, as a later `draw`. */
export function scenarioOf(seed: number, draw = 0) {
  const random = seededRandom(seed, `faults ${draw}`);
  const pick = (choices) => choices[randomInt(random, 0, choices.length - 1)];
  const drives = chosenDrives();
  const drive = drives[seed % drives.length];
  const kind = kindOfDrive(drive);
  const isTight = seed % 3 !== 0;
  const robots = randomInt(random, 3, 12);
  const noiseMm = pick([2, 2, 2, 2, 0.5, 4]);
  const pitchMm = DRIVES[kind].diameterMm + 2 * leastMarginMm(kind, { by: 'tracker', noiseMm });
  const flags = {
    robots,
    seed,
    drive: kind === 'driver' ? relative('.', drive) : drive,
    demon: pick(DEMONS),
    table: isTight ? tightTable(random, robots, pitchMm) : '1500x1000',
    'max-links': pick([undefined, 5]),
    loss: pick([undefined, 0.1, 0.1, 0.2]),
    late: pick([undefined, undefined, undefined, 0.05]),
    mismatch: pick([undefined, undefined, 0.06, 0.1]),
    'tracker-noise': noiseMm === 2 ? undefined : noiseMm,
    'tracker-lag': pick([undefined, undefined, undefined, 100, 200]),
    'tracker-fps': pick([undefined, undefined, undefined, 15]),
    'tracker-drop': pick([undefined, undefined, undefined, 0.1]),
  };
  const withinS = (isTight ? 5 : 10) * (kind === 'stepper' ? 2 : 1);
  const words = [
    '--bodies',
    ...Object.entries(flags).flatMap(([flag, value]) =>
      value === undefined ? [] : [`--${flag}`, String(value)],
    ),
    ...mishaps(random, pick, robots, withinS).flatMap((mishap) => ['--mishap', mishap]),
  ];
  return { drive, isTight, words };
}

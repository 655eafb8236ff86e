// The motors on the emulated chip: how soon they stop, and how fast and evenly steppers step.
import { CHORES, fits, stopTimeMs, straightRun, wheeledRig } from '../../test/support/chip-motors.js';
import { chosenDrives, labelOf } from '../drives.js';

const PROMISED_MS = 500;
const LEAST_MM_PER_S = 35;
const PHASES_MS = [0, 15, 30, 45, 60, 75, 90];
/** What the host's filter leaves of a tracker's 2 degrees, from one correction to the next. */
const NOISE_RAD = 0.01;

async function measured(kind, drive, measure) {
  const rig = await wheeledRig(kind, drive);
  return measure(rig).finally(() => rig.close());
}

async function worstStopMs(rig, chore) {
  let worstMs = 0;
  for (const phaseMs of PHASES_MS) {
    worstMs = Math.max(worstMs, await stopTimeMs(rig, chore, phaseMs));
    // Until the chore is done, and the board answers again.
    await rig.wait(1500);
  }
  return Math.round(worstMs);
}

/** Prints the figures, and tells whether every goal was met. */
export async function benchMotors(kind, labels?: string[]) {
  const drives = chosenDrives(labels).filter((drive) => fits(drive, kind));
  const stops: Record<string, Record<string, number>> = {};
  for (const [name, chore] of Object.entries(CHORES)) {
    stops[name] = {};
    for (const drive of drives)
      stops[name][labelOf(drive)] = await measured(kind, drive, (rig) => worstStopMs(rig, chore));
  }
  console.log(
    `\n${kind}: ms from the host's last word until the motors are off, by what the board does meanwhile.`,
  );
  console.table(stops);
  const areOff = Object.values(stops).every((row) => Math.max(...Object.values(row)) < PROMISED_MS);
  if (!drives.includes('stepper')) return areOff;

  const runs: Record<string, Record<string, number>> = {};
  for (const [name, noiseRad] of Object.entries({ 'no tracker': 0, tracker: NOISE_RAD })) {
    const { mmPerS, gaps } = await measured(kind, 'stepper', (rig) => straightRun(rig, noiseRad));
    const [speed, least, most] = [mmPerS, Math.min(...gaps), Math.max(...gaps)].map((x) =>
      Number(x.toFixed(1)),
    );
    runs[name] = { 'mm/s': speed, 'shortest step, ms': least, 'longest step, ms': most };
  }
  console.log(`\n${kind}: steppers on a straight leg.`);
  console.table(runs);
  return areOff && Object.values(runs).every((run) => run['mm/s'] >= LEAST_MM_PER_S);
}

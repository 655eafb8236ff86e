// How soon the motors stop on the emulated chip when the interpreter hangs or the processor faults.
import { BOARDS } from '../../host/files/config/boards.js';
import { kindOfDrive } from '../../host/files/config/drives.js';
import {
  CRASHES,
  crashStopMs,
  fits,
  HANG_AT_BUTTON,
  latchOn,
  wheeledRig,
} from '../../test/support/chip-motors.js';
import { chosenDrives, labelOf } from '../drives.js';

const PROMISED_MS = 2000;
const PHASES_MS = [0, 45, 90];

/** Prints the figures, and tells whether every goal was met. */
export async function benchCrashes(kind, labels?: string[]) {
  const rows: Record<string, Record<string, number>> = {};
  let isMet = true;
  for (const drive of chosenDrives(labels).filter((drive) => fits(drive, kind))) {
    const latch = kindOfDrive(drive) === 'driver' ? latchOn(kind) : undefined;
    const options = { bootCode: HANG_AT_BUTTON, ...(latch && { driver: latch.driver }) };
    const row = (rows[latch ? 'a driver that latches' : labelOf(drive)] = {});
    for (const [name, crash] of Object.entries(CRASHES)) {
      for (const phaseMs of PHASES_MS) {
        const rig = await wheeledRig(kind, drive, options);
        const ms = await crashStopMs(rig, crash, phaseMs, latch?.offAtMs).finally(() => rig.close());
        row[name] = Math.max(row[name] ?? 0, Math.round(ms));
      }
    }
    // Only a boot can call a user's driver, so it has the limit that the docs state for a board that waits at its start.
    isMet &&= Math.max(...Object.values<number>(row)) < PROMISED_MS + (latch ? BOARDS[kind].startupMs : 0);
  }
  console.log(`\n${kind}: ms from a crash until the motors are off.`);
  console.table(rows);
  return isMet;
}

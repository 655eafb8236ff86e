import { CHECK } from '../../../shared/wire/drive.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { DRIVES } from '../../files/config/drives.js';
import { failedWith } from '../../radio/link/error.js';

export interface DriverFailure {
  /** Such as "its driver, maqueen, threw in stop(): ...". */
  readonly finding: string;
  readonly fix: string;
}

/** Asks a board at rest whether its driver has thrown. Undefined if it has not, or the drive has no driver. */
export async function driverFailure(
  board: { request(type: number): Promise<unknown> },
  { kind, driver }: DriveSpec,
): Promise<DriverFailure | undefined> {
  const fix = DRIVES[kind].ifItThrows;
  if (!fix) return undefined;
  try {
    await board.request(CHECK);
    return undefined;
  } catch (error) {
    if (!failedWith(error, 'fault')) throw error;
    // Any other fault is the firmware's own, as on a board that was flashed with another drive.
    if (!/^\w+\(\): /.test(error.message)) return undefined;
    return { finding: `its driver, ${driver?.file ?? kind}, threw in ${error.message}`, fix };
  }
}

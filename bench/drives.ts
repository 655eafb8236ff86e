// The drives that the benchmarks measure: every kind with motors, and the example of a user's own driver.
import { DRIVE_KINDS, type DriveName } from '../host/files/config/drives.js';
import { EXAMPLE_DRIVER } from '../test/support/robot.js';

const ALL: readonly DriveName[] = [...DRIVE_KINDS, EXAMPLE_DRIVER];

export const labelOf = (drive: string): string => (drive === EXAMPLE_DRIVER ? 'driver' : drive);

/** Those with these labels, or all. */
export function chosenDrives(labels?: readonly string[]): DriveName[] {
  const unknown = labels?.find((label) => !ALL.map(labelOf).includes(label));
  if (unknown) throw new Error(`There is no drive ${unknown}. Choose from ${ALL.map(labelOf).join(', ')}.`);
  return ALL.filter((drive) => labels?.includes(labelOf(drive)) ?? true);
}

import { FIRMWARE_BUDGET_BYTES, firmwareBundle } from '../../../boards/bundle.js';
import { filesOf, imageOf } from '../../../boards/flash/image.js';
import type { RobotConfig } from '../../../files/config/config.js';
import { FIRMWARE_KINDS } from '../../../files/config/drives.js';
import { columns } from '../../columns.js';
import { printJson } from '../../output.js';

/** A dry run makes no key. Any of the right length gives the right sizes. */
const BLANK_KEY = '0'.repeat(64);

const figure = (bytes: number) => bytes.toLocaleString('en');

function showTable(heads: string[], rows: string[][]): void {
  for (const line of columns([heads, ...rows])) console.log(line);
  console.log(`Sizes are in bytes; a firmware may take ${figure(FIRMWARE_BUDGET_BYTES)}. Nothing was sent.`);
}

/** What flashing would send to each robot. */
export function showRobotSizes(
  robots: readonly RobotConfig[],
  robogramCode: string | undefined,
  json = false,
): void {
  const sizes = robots.map((robot) => {
    const { name, board, drive } = robot;
    const [firmwareBytes, settingsBytes, loaderBytes] = filesOf(imageOf(robot, BLANK_KEY, robogramCode)).map(
      (file) => file.content.length,
    );
    return { name, board, drive, firmwareBytes, settingsBytes, loaderBytes };
  });
  if (json) return printJson({ outcome: 'dry-run', budgetBytes: FIRMWARE_BUDGET_BYTES, robots: sizes });
  const rows = sizes.map((row) =>
    Object.values(row).map((cell) => (typeof cell === 'number' ? figure(cell) : cell)),
  );
  showTable(['robot', 'board', 'drive', 'firmware', 'settings', 'loader'], rows);
}

/** For a user who has no robots yet. */
export function showDriveSizes(robogramCode: string | undefined, json = false): void {
  const drives = FIRMWARE_KINDS.map((drive) => ({
    drive,
    firmwareBytes: firmwareBundle(drive, robogramCode).length,
  }));
  if (json) return printJson({ outcome: 'dry-run', budgetBytes: FIRMWARE_BUDGET_BYTES, robots: [], drives });
  console.log('No robots are configured yet, so this is the firmware for each drive.');
  showTable(
    ['drive', 'firmware'],
    drives.map(({ drive, firmwareBytes }) => [drive, figure(firmwareBytes)]),
  );
}

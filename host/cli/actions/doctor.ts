import { printable, printJson } from '../output.js';
import type { FleetConfig, RobotConfig } from '../../files/config/config.js';
import { imageOf } from '../../boards/flash/image.js';
import { tour } from '../tour.js';
import type { Radio } from '../../radio/radio.js';
import { checkBoard } from '../../boards/doctor/board.js';
import { type Check, failed } from '../../boards/doctor/check.js';
import { checkAdapter, checkConfig, checkKey } from '../../boards/doctor/computer.js';
import { robogramFrom } from '../robogram.js';
import { counted } from '../../system/words.js';

export interface DoctorFlags {
  readonly config?: string;
  readonly robogram?: string;
  readonly tracker?: 'camera';
  readonly yes?: boolean;
  readonly json?: boolean;
}

const LABELS = { ok: 'ok', warning: 'warning', failed: 'FAILED' };
const LABEL_CHARS = 9;

function print({ subject, robot, status, finding, fix }: Check): void {
  const lines = `${robot ? `${robot}, ` : ''}${subject}: ${finding}${fix ? `\n${fix}` : ''}`.split('\n');
  lines.forEach((line, i) =>
    console.log((i === 0 ? LABELS[status] : '').padEnd(LABEL_CHARS) + printable(line)),
  );
}

function checkBoards(
  radio: Radio,
  { robots, maxLinks }: FleetConfig,
  expected: { key?: string; robogramCode?: string },
  report: (checks: Check[]) => void,
): Promise<unknown> {
  const { key, robogramCode } = expected;
  return tour<RobotConfig, Check[]>(radio, robots, maxLinks, {
    work: (air, robot) =>
      checkBoard(air, robot, key === undefined ? undefined : imageOf(robot, key, robogramCode)),
    stopped: ({ name }) => [
      { ...failed('link', 'You stopped its check.', 'Run gatherbot doctor again.'), robot: name },
    ],
    report,
  });
}

function conclude(checks: readonly Check[], { json, tracker }: DoctorFlags): void {
  const count = (status: Check['status']) => checks.filter((check) => check.status === status).length;
  const failures = count('failed');
  if (json) return printJson({ outcome: failures > 0 ? 'failed' : 'healthy', checks });
  const tally = `${counted(failures, 'failure')} and ${counted(count('warning'), 'warning')}.`;
  console.log(
    failures > 0
      ? tally
      : `${tally} The fleet is ready for gatherbot run --fleet ble${tracker ? ` --tracker ${tracker}` : ''}.`,
  );
}

/** Goes on after a failure, so that one run tells all that it can. */
export async function doctorCommand(flags: DoctorFlags): Promise<void> {
  const all: Check[] = [];
  const report = <Found extends { checks: Check[] }>(found: Found) => {
    all.push(...found.checks);
    if (!flags.json) found.checks.forEach(print);
    return found;
  };
  const robogramCode = (await robogramFrom(flags.robogram))?.source;
  const { radio } = report(await checkAdapter());
  try {
    const { config } = report(checkConfig(flags.config));
    const key = config && report(checkKey(config)).key;
    if (radio && config)
      await checkBoards(radio, config, { key, robogramCode }, (checks) => report({ checks }));
    if (config && flags.tracker) {
      const { doctorCamera } = await import('./doctor-camera.js');
      await doctorCamera({ config, radio, before: all, yes: flags.yes }, (checks) => report({ checks }));
    }
    process.exitCode = !radio ? 3 : !config ? 2 : all.some((check) => check.status === 'failed') ? 1 : 0;
    conclude(all, flags);
  } finally {
    await radio?.close();
  }
}

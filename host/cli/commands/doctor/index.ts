import { type Command, Option } from 'commander';
import { checkBoard } from '../../../boards/doctor/board.js';
import { type Check, failed, warned } from '../../../boards/doctor/check.js';
import { checkAdapter, checkConfig, checkDrivers, checkKey } from '../../../boards/doctor/computer.js';
import { BugReport } from '../../../boards/doctor/report.js';
import { imageOf } from '../../../boards/flash/image.js';
import type { FleetConfig, RobotConfig } from '../../../files/config/config.js';
import type { Radio } from '../../../radio/radio.js';
import { realClock } from '../../../system/clock.js';
import { InputError, messageOf } from '../../../system/errors.js';
import { checkSavable, saveFile } from '../../../system/files.js';
import { counted } from '../../../system/words.js';
import { type AdapterFlags, adapterFrom, adapterOption } from '../../flags/adapter.js';
import { forEachBoard } from '../../for-each-board.js';
import { optionWords, printable, printJson, withFix } from '../../output.js';
import { robogramFrom } from '../../robogram.js';
import { doctorCamera } from './camera.js';

interface DoctorFlags extends AdapterFlags {
  readonly report?: string;
  readonly force?: boolean;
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
  bug?: BugReport,
): Promise<unknown> {
  const { key, robogramCode } = expected;
  return forEachBoard<RobotConfig, Check[]>(radio, robots, maxLinks, {
    work: (context, robot) =>
      checkBoard(
        context,
        robot,
        key === undefined ? undefined : imageOf(robot, key, robogramCode),
        bug?.factsOf(robot.name),
      ),
    stopped: ({ name }) => [
      { ...failed('link', 'You stopped its check.', 'Run gatherbot doctor again.'), robot: name },
    ],
    report,
    say(text) {
      const [finding, fix] = text.split(/(?<=\.) /);
      report([warned('links', finding, fix)]);
    },
  });
}

function conclude(checks: readonly Check[], { json, tracker, adapter, report }: DoctorFlags): void {
  const count = (status: Check['status']) => checks.filter((check) => check.status === status).length;
  const failures = count('failed');
  if (json) return printJson({ outcome: failures > 0 ? 'failed' : 'healthy', checks, report });
  const tally = `${counted(failures, 'failure')} and ${counted(count('warning'), 'warning')}.`;
  console.log(
    failures > 0
      ? tally
      : `${tally} The fleet is ready for gatherbot run ${optionWords({ fleet: 'ble', tracker, adapter }).map(printable).join(' ')}.`,
  );
}

/** Goes on after a failure, so that one run tells all that it can. */
async function examine(flags: DoctorFlags, robogramCode?: string, bug?: BugReport): Promise<void> {
  const all = bug?.checks ?? [];
  const report = <Found extends { checks: Check[] }>(found: Found) => {
    const checks = found.checks.map((check) => ({ ...check, fix: check.fix && withFix(check.fix) }));
    all.push(...checks);
    if (!flags.json) checks.forEach(print);
    return found;
  };
  const { radio } = report(await checkAdapter({ ...adapterFrom(flags), log: bug?.log }));
  try {
    const { config } = report(await checkDrivers(report(checkConfig(flags.config)).config));
    if (bug) Object.assign(bug, { radio, config });
    const key = config && report(checkKey(config)).key;
    if (radio && config)
      await checkBoards(radio, config, { key, robogramCode }, (checks) => report({ checks }), bug);
    if (config && flags.tracker) {
      await doctorCamera({ config, radio, before: all, yes: flags.yes }, (checks) => report({ checks }));
    }
    process.exitCode = !radio ? 3 : !config ? 2 : all.some((check) => check.status === 'failed') ? 1 : 0;
    conclude(all, flags);
  } finally {
    await radio?.close();
  }
}

async function doctorCommand(flags: DoctorFlags): Promise<void> {
  const path = flags.report;
  if (flags.force && path === undefined)
    throw new InputError('--force needs --report, whose file it replaces.');
  const robogramCode = (await robogramFrom(flags.robogram))?.source;
  if (path === undefined) return examine(flags, robogramCode);
  checkSavable(path, flags);
  const bug = new BugReport(realClock());
  try {
    await examine(flags, robogramCode, bug);
  } catch (error) {
    bug.log(`doctor ended early: ${messageOf(error)}`);
    throw error;
  } finally {
    saveFile(path, bug.text(), flags);
  }
  if (!flags.json)
    console.log(printable(`Wrote ${path}. It names your robots and their addresses, and no key.`));
}

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the adapter, the config, the key and each board, and say what to do')
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .addOption(adapterOption())
    .option('--robogram <file>', 'expect your own robogram on the boards')
    .addOption(
      new Option(
        '--tracker <kind>',
        'also check the markers, the frame time, the marker height and the lag',
      ).choices(['camera']),
    )
    .option('--yes', 'with --tracker, turn a robot on the spot to measure the lag without asking')
    .option('--report <file>', 'also write a file to attach to a bug report, with no key or password')
    .option('--force', 'replace that file if it exists')
    .option('--json', 'print one JSON object')
    .action(doctorCommand);
}

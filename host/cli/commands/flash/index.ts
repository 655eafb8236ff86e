import type { Command } from 'commander';
import {
  exitStatusOf,
  FLASH_AGAIN,
  flashBoard,
  type FlashJob,
  type FlashResult,
} from '../../../boards/flash/flash.js';
import { imageOf } from '../../../boards/flash/image.js';
import { withDrivers } from '../../../boards/driver/config.js';
import { BOARD_KINDS } from '../../../files/config/boards.js';
import { addressOf, type FleetConfig, type RobotConfig, robotNamed } from '../../../files/config/config.js';
import { ensureKey, keyPath } from '../../../files/config/key.js';
import { findConfig, loadConfig } from '../../../files/config/load.js';
import { openAdapter } from '../../../radio/ble/radio.js';
import type { Radio } from '../../../radio/radio.js';
import { InputError } from '../../../system/errors.js';
import { type AdapterFlags, adapterFrom, adapterOption } from '../../flags/adapter.js';
import { forEachBoard } from '../../for-each-board.js';
import { commandLine, note, optionWords, printable, printJson, withFix } from '../../output.js';
import { robogramFrom } from '../../robogram.js';
import { showDriveSizes, showRobotSizes } from './dry-run.js';
import { describeResult, Progress } from './progress.js';

interface FlashFlags extends AdapterFlags {
  readonly config?: string;
  readonly robogram?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

function chosen(config: FleetConfig, names: readonly string[]): readonly RobotConfig[] {
  return names.length > 0 ? [...new Set(names.map((name) => robotNamed(config, name)))] : config.robots;
}

function jobsFor(config: FleetConfig, names: readonly string[], robogramCode?: string): FlashJob[] {
  const robots = chosen(config, names).map((robot) => ({ ...robot, address: addressOf(config, robot) }));
  if (robots.length === 0) throw new InputError(`${config.path} has no robots. Run gatherbot scan --add.`);
  const { key, isNew } = ensureKey(config);
  if (isNew)
    note(`Made the fleet key, ${keyPath(config)}. Keep a copy: flashed boards obey nobody without it.`);
  return robots.map((robot) => ({ ...robot, image: imageOf(robot, key, robogramCode) }));
}

function flashAll(
  radio: Radio,
  jobs: readonly FlashJob[],
  maxLinks: number,
  json = false,
): Promise<FlashResult[]> {
  const progress = new Progress();
  return forEachBoard<FlashJob, FlashResult>(radio, jobs, maxLinks, {
    work(context, job) {
      progress.start(job.name);
      return flashBoard(context, job, (sent, total) => progress.update(job.name, sent, total));
    },
    stopped: ({ name, address }) => ({
      name,
      address,
      outcome: 'failed',
      error: 'you stopped it',
      fix: FLASH_AGAIN,
    }),
    say: (text) => progress.above(() => note(text)),
    report(result) {
      progress.finish(
        result.name,
        () => json || console.log(describeResult(result).map(printable).join('\n')),
      );
    },
  });
}

function conclude(results: readonly FlashResult[], { json, config, robogram, adapter }: FlashFlags): void {
  const ready = results.filter((result) => !('error' in result)).length;
  process.exitCode = exitStatusOf(results);
  if (json)
    return printJson({
      outcome: process.exitCode === 0 ? 'flashed' : 'failed',
      robots: results.map((result) => ('fix' in result ? { ...result, fix: withFix(result.fix) } : result)),
    });
  const run = printable(commandLine('run', ...optionWords({ fleet: 'ble', config, robogram, adapter })));
  console.log(`${ready} of ${results.length} ready.${ready === results.length ? ` Next: ${run}` : ''}`);
}

/** With no config, any board may be meant. The compiler is heavy, so it loads only for a robogram. */
async function warnOfDepth(robogramCode: string, robots?: readonly RobotConfig[]): Promise<void> {
  const { stackWarning } = await import('../../../boards/compile/stack.js');
  for (const board of BOARD_KINDS) {
    const isUsed = !robots?.length || robots.some((robot) => robot.board === board);
    const warning = isUsed && stackWarning(robogramCode, board);
    if (warning) note(warning);
  }
}

async function flashCommand(names: readonly string[], flags: FlashFlags): Promise<void> {
  const found = findConfig(flags.config);
  const config = found && (await withDrivers(found));
  config?.notes.forEach(note);
  const robots = config && chosen(config, names);
  const robogramCode = (await robogramFrom(flags.robogram))?.source;
  if (robogramCode !== undefined) await warnOfDepth(robogramCode, robots);
  if (flags.dryRun) {
    const listed = robots ?? (names.length > 0 ? loadConfig().robots : []);
    if (listed.length > 0) return showRobotSizes(listed, robogramCode, flags.json);
    return showDriveSizes(robogramCode, flags.json);
  }
  // The adapter comes before a missing config, since the scan that writes one needs it too.
  const radio = await openAdapter(adapterFrom(flags));
  try {
    const fleet = config ?? loadConfig();
    conclude(await flashAll(radio, jobsFor(fleet, names, robogramCode), fleet.maxLinks, flags.json), flags);
  } finally {
    await radio.close();
  }
}

export function register(program: Command): void {
  program
    .command('flash')
    .description('put the firmware on real boards, over Bluetooth')
    .argument('[robot...]', 'names from flash.config.json (default: all)')
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .addOption(adapterOption())
    .option('--robogram <file>', 'flash your own robogram in place of gatherR2')
    .option('--dry-run', 'check the config and show the sizes, with no radio')
    .option('--json', 'print one JSON object')
    .action(flashCommand);
}

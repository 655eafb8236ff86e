import { type Command, Option } from 'commander';
import { robotNamed } from '../../files/config/config.js';
import { setRobotKey } from '../../files/config/edit.js';
import { loadConfig } from '../../files/config/load.js';
import { calibrateOverBle, rehearse } from '../../fleet/calibration.js';
import { InputError, problemsOf } from '../../system/errors.js';
import { type AdapterFlags, adapterOption } from '../flags/adapter.js';
import { wholeNumber } from '../flags/parsers.js';
import { untilInterrupted } from '../interrupt.js';
import { note, print, printJson } from '../output.js';
import { terminalQuestions } from '../questions.js';

interface Options extends AdapterFlags {
  config?: string;
  fleet: 'ble' | 'virtual';
  tracker?: 'feed' | 'camera';
  trackerPort?: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('calibrate')
    .description("measure a robot's wheel travel and track, and save them in flash.config.json")
    .argument('<robot>', 'its name in the config')
    .option('--config <file>', 'the config (default: flash.config.json)')
    .addOption(adapterOption())
    .addOption(
      new Option('--tracker <kind>', 'let a tracker measure, with no questions').choices(['feed', 'camera']),
    )
    .option('--tracker-port <port>', 'where the tracker sends poses (default: 8417)', wholeNumber(0, 65535))
    .addOption(
      new Option('--fleet <kind>', 'virtual rehearses on a simulated robot, and saves nothing')
        .choices(['ble', 'virtual'])
        .default('ble'),
    )
    .option('--json', 'print the result as JSON')
    .action(calibrate);
}

async function calibrate(name: string, options: Options): Promise<void> {
  const isRehearsal = options.fleet === 'virtual';
  if (isRehearsal && options.tracker)
    throw new InputError('A rehearsal has its own tracker. Leave out --tracker.');
  if (isRehearsal && options.adapter) throw new InputError('A rehearsal has no radio. Leave out --adapter.');

  const config = loadConfig(options.config);
  const robot = robotNamed(config, name);
  config.notes.forEach(note);
  const { ask, close } = terminalQuestions(process.stdin, process.stderr);
  const { tracker, trackerPort, adapter } = options;
  const calibration = await untilInterrupted('Stopped. Nothing is saved.', (interrupted) =>
    (isRehearsal ? rehearse : calibrateOverBle)({
      config,
      robot,
      tracker,
      trackerPort,
      adapter,
      say: note,
      ask,
      interrupted,
    }),
  ).finally(close);

  try {
    if (!isRehearsal) setRobotKey(config.path, robot.name, ['calibration'], calibration);
  } catch (error) {
    throw new InputError(
      ...problemsOf(error),
      `Add this by hand: "calibration": ${JSON.stringify(calibration)}`,
    );
  }
  if (options.json)
    return printJson({ outcome: 'calibrated', robot: robot.name, calibration, saved: !isRehearsal });
  for (const [key, value] of Object.entries(calibration)) {
    console.log(`${key.padEnd(16)} ${Array.isArray(value) ? `left ${value[0]}, right ${value[1]}` : value}`);
  }
  const next = `Saved in ${config.path}. Run gatherbot flash to give it to ${robot.name}.`;
  print(isRehearsal ? 'That was a simulated robot, so nothing is saved.' : next);
}

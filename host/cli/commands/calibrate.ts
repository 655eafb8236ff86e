import { type Command, Option } from 'commander';
import { GatherbotError, InputError, messageOf } from '../../system/errors.js';
import { printable, printJson } from '../output.js';
import { type AdapterFlags, adapterOption } from '../flags/adapter.js';
import { wholeNumber } from '../flags/parsers.js';
import { interruptible } from '../interrupt.js';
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
  const { loadConfig } = await import('../../files/config/load.js');
  const { robotNamed } = await import('../../files/config/config.js');
  const { setRobotKey } = await import('../../files/config/edit.js');
  const { calibrateOverBle, rehearse } = await import('../../fleet/calibration.js');
  const isReal = options.fleet === 'ble';
  if (!isReal && options.tracker)
    throw new InputError('A rehearsal has its own tracker. Leave out --tracker.');
  if (!isReal && options.adapter) throw new InputError('A rehearsal has no radio. Leave out --adapter.');

  const say = (text: string) => console.error(printable(text));
  const config = loadConfig(options.config);
  const robot = robotNamed(config, name);
  config.notes.forEach(say);
  let giveUp = (): void => {};
  const interrupted = new Promise<never>((_resolve, reject) => {
    giveUp = () => reject(new GatherbotError('Stopped. Nothing is saved.'));
  });
  interrupted.catch(() => {}); // It may come while nothing waits for it.
  const { ask, close } = terminalQuestions(process.stdin, process.stderr);
  const { tracker, trackerPort, adapter } = options;
  const session = { config, robot, tracker, trackerPort, adapter, say, ask, interrupted };
  const calibration = await interruptible(giveUp, () =>
    (isReal ? calibrateOverBle : rehearse)(session),
  ).finally(close);

  try {
    if (isReal) setRobotKey(config.path, robot.name, ['calibration'], calibration);
  } catch (error) {
    throw new InputError(
      `${messageOf(error)}\nAdd this by hand: "calibration": ${JSON.stringify(calibration)}`,
    );
  }
  if (options.json)
    return printJson({ outcome: 'calibrated', robot: robot.name, calibration, saved: isReal });
  for (const [key, value] of Object.entries(calibration)) {
    console.log(`${key.padEnd(16)} ${Array.isArray(value) ? `left ${value[0]}, right ${value[1]}` : value}`);
  }
  const next = `Saved in ${config.path}. Run gatherbot flash to give it to ${robot.name}.`;
  console.log(printable(isReal ? next : 'That was a simulated robot, so nothing is saved.'));
}

import type { Check } from '../../boards/doctor/check.js';
import type { FleetConfig } from '../../files/config/config.js';
import { checkCamera } from '../../fleet/camera-doctor.js';
import type { Radio } from '../../radio/radio.js';
import { realClock } from '../../system/clock.js';
import { GatherbotError } from '../../system/errors.js';
import { interruptible } from '../interrupt.js';
import { printable } from '../output.js';
import { terminalQuestions } from '../questions.js';

interface Options {
  readonly config: FleetConfig;
  readonly radio?: Radio;
  /** The checks so far. */
  readonly before: readonly Check[];
  readonly yes?: boolean;
}

/** The camera's part of the doctor. It talks on standard error, so that --json stays one object. */
export async function doctorCamera(options: Options, report: (checks: Check[]) => void): Promise<void> {
  const { config, radio, before, yes } = options;
  const unfit = before.flatMap(({ status, robot }) => (status === 'failed' && robot) || []);
  const say = (text: string) => console.error(printable(text));
  const { ask, close } = terminalQuestions(process.stdin, process.stderr);
  // Input that has ended agrees to nothing.
  const agrees = async (question: string) =>
    yes || /^y(es)?$/i.test((await ask(`${printable(question)} [y/N] `).catch(() => '')).trim());
  let giveUp = (): void => {};
  const interrupted = new Promise<never>((_resolve, reject) => {
    giveUp = () => reject(new GatherbotError('You stopped its check.'));
  });
  interrupted.catch(() => {}); // It may come while nothing waits for it.
  const visit = { config, clock: realClock(), radio, unfit, report, say, agrees, interrupted };
  await interruptible(giveUp, () => checkCamera(visit)).finally(close);
}

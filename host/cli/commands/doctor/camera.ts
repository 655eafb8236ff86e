import type { Check } from '../../../boards/doctor/check.js';
import type { FleetConfig } from '../../../files/config/config.js';
import { checkCamera } from '../../../fleet/camera-doctor.js';
import type { Radio } from '../../../radio/radio.js';
import { realClock } from '../../../system/clock.js';
import { untilInterrupted } from '../../interrupt.js';
import { note, printable } from '../../output.js';
import { terminalQuestions } from '../../questions.js';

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
  const { ask, close } = terminalQuestions(process.stdin, process.stderr);
  // Input that has ended agrees to nothing.
  const agrees = async (question: string) =>
    yes || /^y(es)?$/i.test((await ask(`${printable(question)} [y/N] `).catch(() => '')).trim());
  await untilInterrupted('You stopped its check.', (interrupted) =>
    checkCamera({ config, clock: realClock(), radio, unfit, report, say: note, agrees, interrupted }),
  ).finally(close);
}

import type { StartMode, StartQuestion } from '../fleet/spec.js';
import type { RunEnv } from '../run/env.js';
import { FILES_ENV } from '../run/files-env.js';
import { InputError } from '../system/errors.js';
import { nextTurn } from '../system/turns.js';
import { COMMAND_FIXES } from './fixes.js';
import { note } from './output.js';
import { terminalQuestions } from './questions.js';
import { robogramFrom } from './robogram.js';

async function askStartMode({ text, canResume }: StartQuestion): Promise<StartMode> {
  const { ask, close } = terminalQuestions(process.stdin, process.stderr);
  const choices: StartMode[] = canResume ? ['starts', 'left'] : ['starts'];
  const orLeft = (how: string) => (canResume ? `, or ${how} if nobody has touched them` : '');
  const unanswered = new InputError(
    `${text} Put them back and pass --standing starts${orLeft('pass --standing left')}.`,
  );
  if (!process.stdin.isTTY) throw unanswered;
  note(text);
  try {
    for (;;) {
      const word = (await ask(`Type "starts" once they are all on their starts${orLeft('"left"')}: `)).trim();
      const choice = choices.find((one) => word !== '' && one.startsWith(word.toLowerCase()));
      if (choice) return choice;
    }
  } catch {
    throw unanswered; // The input has ended.
  } finally {
    close();
  }
}

/** The surroundings of a run that the command starts: this computer's files, its adapter and the terminal. */
export const COMMAND_ENV = {
  ...FILES_ENV,
  fixes: COMMAND_FIXES,
  loadRobogram: robogramFrom,
  openBoards: async (boards) => (await import('../fleet/ble-setup.js')).openBleSetup(boards, note),
  askStartMode,
  beforeRound: nextTurn,
} satisfies RunEnv;

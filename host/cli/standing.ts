import type { AskStartMode, StartMode } from '../fleet/description.js';
import { InputError } from '../system/errors.js';
import { printable } from './output.js';
import { terminalQuestions } from './questions.js';

async function askTerminal(text: string, choices: readonly StartMode[]): Promise<StartMode | undefined> {
  const { ask, close } = terminalQuestions(process.stdin, process.stderr);
  const offer = choices.includes('left') ? ', or "left" if nobody has touched them' : '';
  console.error(printable(text));
  try {
    for (;;) {
      const word = (await ask(`Type "starts" once they are all on their starts${offer}: `))
        .trim()
        .toLowerCase();
      const choice = choices.find((one) => word !== '' && one.startsWith(word));
      if (choice) return choice;
    }
  } catch {
    return undefined; // The input has ended.
  } finally {
    close();
  }
}

/** `said` holds for the first fleet of a command alone, since that one moves the robots. */
export function standingFrom(said?: StartMode): AskStartMode {
  return async ({ isSure, canResume, text }) => {
    const first = said;
    said = undefined;
    if (first === 'left' && !canResume) throw new InputError(`${text} Then pass --standing starts.`);
    if (first || isSure) return first ?? 'starts';
    const answer =
      process.stdin.isTTY && (await askTerminal(text, canResume ? ['starts', 'left'] : ['starts']));
    if (answer) return answer;
    throw new InputError(
      `${text} Put them back and pass --standing starts${canResume ? ', or pass --standing left if nobody has touched them' : ''}.`,
    );
  };
}

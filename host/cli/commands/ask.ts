import type { Command } from 'commander';
import { z } from 'zod';
import { gatherR2 } from '../../../shared/gatherR2.js';
import { consult, type Question } from '../../model/consult.js';
import { referenceGatherR2 } from '../../model/reference.js';
import { refuseOtherKind } from '../../files/kinds.js';
import { InputError } from '../../system/errors.js';
import { readText } from '../../system/text.js';
import { printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';

interface AskFlags {
  readonly robogram?: string;
  readonly json?: boolean;
}

const MAX_VIEW_BYTES = 2 ** 22;

const VIEW = z
  .object({
    xs: z.array(z.number()).min(1),
    ys: z.array(z.number()),
    counts: z.array(z.int().positive()),
    cell2: z.number().nonnegative().default(0),
    radius: z.number().positive().optional(),
    activation: z.tuple([z.number(), z.int(), z.int()]).default([1, 1, 0]),
  })
  .refine(
    ({ xs, ys, counts }) => ys.length === xs.length && counts.length === xs.length,
    'the lists differ in length',
  );

function questionIn(word: string): Question {
  const isTyped = /^\s*['{]/.test(word);
  const text = isTyped ? word : readText(word, MAX_VIEW_BYTES).text;
  const fix = `Write it as '{"xs":[0,40],"ys":[0,0],"counts":[1,2]}', or save that in a file.`;
  if (!isTyped) refuseOtherKind(text, word, { noun: 'a view', reads: ['view'], fix });
  const refusal = (why: string) => new InputError(`${isTyped ? 'That' : word} is no view: ${why}. ${fix}`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw refusal('it is not JSON');
  }
  const { data, error } = VIEW.safeParse(value);
  if (error) throw refusal([...error.issues[0].path.slice(0, 1), error.issues[0].message].join(': '));
  const { activation, ...view } = data;
  return { view, activation };
}

async function ask(word: string, flags: AskFlags): Promise<void> {
  const question = questionIn(word);
  const { xs, ys, cell2 } = question.view;
  const isOnGrid = cell2 > 0 && [...xs, ...ys].every(Number.isInteger);
  const own = await robogramFrom(flags.robogram, { isForBoards: false });
  const robogram = own?.run ?? (isOnGrid ? gatherR2 : referenceGatherR2);
  const [answer] = consult(robogram, 'plane', [question]).answers;
  const destination = [answer[0] / answer[2], answer[1] / answer[2]];
  if (flags.json) return printJson({ outcome: 'answered', answer, destination });
  const deed =
    answer[0] === 0 && answer[1] === 0 ? 'stays' : `goes to (${destination.join(', ')}) in its own frame`;
  console.log(`The answer is [${answer.join(', ')}]: the robot ${deed}.`);
}

export function register(program: Command): void {
  program
    .command('ask')
    .description('show a robogram one view, and print its answer')
    .argument('<view>', 'JSON such as {"xs":[0,40],"ys":[0,0],"counts":[1,2]}, or a file that holds it')
    .option('--robogram <file>', 'ask your own robogram, from a .ts or .js file')
    .option('--json', 'print one JSON object')
    .action(ask);
}

import type { Command } from 'commander';
import { gatherR2 } from '../../../shared/gatherR2.js';
import { type BivalentRun, keepBivalent } from '../../lab/impossibility/demon.js';
import { InputError } from '../../system/errors.js';
import { counted } from '../../system/words.js';
import { columns } from '../columns.js';
import { wholeNumber } from '../flags/parsers.js';
import { printable, printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';

interface ImpossibilityFlags {
  robots: number;
  rounds: number;
  robogram?: string;
  json?: boolean;
}

async function impossibilityCommand({
  robots,
  rounds,
  robogram: file,
  json,
}: ImpossibilityFlags): Promise<void> {
  if (robots % 2 !== 0) {
    throw new InputError(`${robots} robots cannot form two equal towers. Give --robots an even number.`);
  }
  const { name, run: robogram } = (await robogramFrom(file, { isForBoards: false })) ?? {
    name: 'gatherR2',
    run: gatherR2,
  };
  const run = keepBivalent(robogram, robots, rounds);
  if (json) return printJson({ outcome: 'bivalent', robogram: name, robots, ...run });
  console.log([...introduce(run, printable(name)), '', ...tabulate(run), '', ...conclude(run)].join('\n'));
}

function introduce({ view, answer, strategy }: BivalentRun, name: string): string[] {
  return [
    `Two towers, A and B, hold ${counted(view.counts[0], 'robot')} each. The demon turns and scales every robot's frame`,
    'so that all see the same view: their own tower at (0, 0) and the other at (1, 0).',
    strategy === 'swap'
      ? `${name} answers ${answer}, the other tower. So the demon activates everyone, and the towers swap.`
      : `${name} answers ${answer}, which is not the other tower. So the demon activates one tower at a time.`,
  ];
}

function tabulate({ start, rounds }: BivalentRun): string[] {
  return columns([
    ['round', 'activated', 'A (mm)', 'B (mm)'],
    ['start', '', ...start.map(String)],
    ...rounds.map(({ round, activated, towers }) => [
      String(round),
      activated.map((tower) => 'AB'[tower]).join(' and '),
      ...towers.map(String),
    ]),
  ]);
}

function conclude({ rounds }: BivalentRun): string[] {
  const close = rounds.find(({ towers: [a, b] }) => a.minus(b).isShorterThanOne);
  return [
    'Still two equal towers, and the view has not changed, so this goes on for ever.',
    'The demon is fair: no robot waits more than one round.',
    ...(close
      ? [
          `From round ${close.round} the towers are under 1 mm apart, where rounding to cells could merge them.`,
        ]
      : []),
  ];
}

export function register(program: Command): void {
  program
    .command('impossibility')
    .description('show the fair demon that keeps any robogram bivalent for ever')
    .option('--robogram <file>', 'play against your own robogram, from a .ts or .js file')
    .option('--robots <n>', 'an even number of robots', wholeNumber(2, 64), 4)
    .option('--rounds <n>', 'how many rounds to show', wholeNumber(1, 200), 12)
    .option('--json', 'print one JSON object')
    .action(impossibilityCommand);
}

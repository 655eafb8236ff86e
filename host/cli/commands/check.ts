import type { Command } from 'commander';
import { createTrace } from '../../files/trace/write.js';
import { check, type CheckOptions, type CheckReport, subjectOf } from '../../lab/check/check.js';
import { recordCounterexample } from '../../lab/check/record.js';
import { PHASES } from '../../model/types.js';
import { counted } from '../../system/words.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';
import { commandLine, optionWords, printable, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { robogramFrom } from '../robogram.js';

interface CheckFlags extends Pick<
  CheckOptions,
  'grid' | 'robots' | 'polygons' | 'frames' | 'seed' | 'workers'
> {
  robogram?: string;
  visibility?: number;
  trace?: string;
  force?: boolean;
  json?: boolean;
}

async function checkCommand(flags: CheckFlags): Promise<void> {
  const trace = createTrace(flags.trace, { force: flags.force });
  const robogram = await robogramFrom(flags.robogram, { isForBoards: false });
  const options = { ...flags, robogram, visibilityCells: flags.visibility };
  const report = await withProgress('Checking', (onProgress) => check({ ...options, onProgress }));
  const { counterexample } = report;
  let error: string | undefined;
  try {
    if (counterexample)
      error = await recordCounterexample(counterexample, subjectOf(options), trace.write, robogram?.run);
  } finally {
    trace.close();
  }

  if (report.outcome !== 'proved') process.exitCode = 1;
  const name = robogram?.name ?? 'gatherR2';
  if (flags.json)
    return printJson({ ...report, robogram: name, trace: counterexample ? trace.path : null, error });
  const lines = [
    ...describeScope(report, name, flags),
    '',
    ...describeVerdict(report, flags, trace.path, error),
  ];
  for (const line of lines) console.log(printable(line));
}

function describeScope(report: CheckReport, name: string, { visibility }: CheckFlags): string[] {
  const { grid, robots, configurations, explored, polygons, activations, phaseChanges } = report;
  const changes = PHASES.flatMap((phase) => {
    const next = phaseChanges.filter(([from]) => from === phase).map(([, to]) => to);
    return next.length > 0 ? [`  ${phase} -> ${next.join(', ')}`] : [];
  });
  return [
    `${name} with ${robots} robots on ${grid}x${grid}${polygons > 0 ? ` and ${counted(polygons, 'polygon')}` : ''}`,
    ...(visibility ? [`Robots see ${visibility} mm, and every start is joined by sight.`] : []),
    `${counted(configurations, 'configuration')} (${counted(explored, 'shape')} by symmetry), ` +
      `${counted(activations, 'activation subset')}, ${counted(report.violations, 'violation')}`,
    ...(changes.length > 0 ? ['Phase changes seen:', ...changes] : []),
  ];
}

function describeVerdict(
  report: CheckReport,
  { robogram }: CheckFlags,
  trace: string,
  error?: string,
): string[] {
  const { counterexample, limit, mostMovingRounds } = report;
  if (counterexample) {
    const { theorem, detail, start, rounds } = counterexample;
    const length = `${counted(rounds.length, 'round')}${limit ? `; there may be a shorter one, since ${limit}` : ''}`;
    return [
      `Counterexample to ${theorem} (${length}).`,
      `  Start: ${start.map(([x, y]) => `(${x}, ${y})`).join(' ')}`,
      ...rounds.map(({ activated }, i) => `  Round ${i + 1} activates ${activated.join(', ')}`),
      `  What goes wrong: ${detail}.`,
      ...(error?.split('\n') ?? []),
      `Replay it: ${commandLine('replay', trace, ...optionWords({ robogram }))}`,
    ];
  }
  if (limit) return [`Undecided: no counterexample was found, but ${limit}.`];
  return [
    'Proved for this size: every fair schedule gathers, and the robots stay gathered.',
    mostMovingRounds === null
      ? 'Only fairness ends the moving: an unfair demon can keep it up for ever.'
      : `It takes at most ${counted(mostMovingRounds, 'round')} in which someone moves.`,
    ...(robogram
      ? ['That holds on whole cells, where rounding can join robots that would only converge in the plane.']
      : []),
    ...(report.robots === 2
      ? [
          `In the plane a fair demon keeps two robots apart: ${commandLine('impossibility', '--robots', '2', ...optionWords({ robogram }))}`,
        ]
      : []),
  ];
}

export function register(program: Command): void {
  program
    .command('check')
    .description('prove that every fair schedule gathers on a small grid, or find a counterexample')
    .requiredOption('--grid <cells>', 'the side of the square grid', wholeNumber(2, 10_000))
    .requiredOption('--robots <n>', 'how many robots; 2 needs --robogram', wholeNumber(2, 64))
    .option('--robogram <file>', 'check your own robogram, from a .ts or .js file')
    .option('--visibility <mm>', 'a robot sees only this far; a cell is 1 mm', realNumber(1, 32_767))
    .option('--polygons <n>', 'add this many near-regular polygons to the starts', wholeNumber(0, 20_000), 0)
    .option(
      '--frames <n>',
      "frames to ask each robot in, to compare with the table's",
      wholeNumber(1, 1000),
      1,
    )
    .option('--seed <n>', 'draws the frames and the polygons', seedNumber, 1)
    .option('--workers <n>', 'threads to use (default: one for each core)', wholeNumber(1, 256))
    .option('--trace <file>', 'where to write a counterexample (default: a new file in traces/)')
    .option('--force', 'replace the trace if it exists')
    .option('--json', 'print one JSON object')
    .action(checkCommand);
}

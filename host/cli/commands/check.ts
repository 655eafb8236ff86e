import { type Command, Option } from 'commander';
import { createTrace } from '../../files/trace/write.js';
import { check, type CheckOptions, type CheckReport, subjectOf } from '../../lab/check/check.js';
import { recordCounterexample } from '../../lab/check/record.js';
import type { Counterexample } from '../../lab/check/findings.js';
import type { CheckDepartures } from '../../lab/check/subject.js';
import { PHASES, type Point } from '../../model/types.js';
import { counted } from '../../system/words.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';
import { commandLine, optionWords, printable, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { robogramFrom } from '../robogram.js';

interface CheckFlags extends Pick<
  CheckOptions,
  'grid' | 'robots' | 'polygons' | 'frames' | 'seed' | 'workers' | 'async' | 'midMove' | 'weakMultiplicity'
> {
  crash?: number;
  minMove?: number;
  robogram?: string;
  visibility?: number;
  trace?: string;
  force?: boolean;
  json?: boolean;
}

async function checkCommand(flags: CheckFlags): Promise<void> {
  const trace = createTrace(flags.trace, { force: flags.force });
  const robogram = await robogramFrom(flags.robogram, { isForBoards: false });
  const { visibility: visibilityCells, crash: mostCrashes, minMove: minMoveCells } = flags;
  const options = { ...flags, robogram, visibilityCells, mostCrashes, minMoveCells };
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

const show = ([x, y]: Point): string => `(${x}, ${y})`;

function describeDepartures({
  async,
  midMove,
  mostCrashes,
  minMoveCells,
  weakMultiplicity,
}: CheckDepartures): string {
  const phrases = [
    async && 'look and move are separate (ASYNC)',
    midMove && 'robots are seen on their way',
    mostCrashes && `up to ${counted(mostCrashes, 'robot')} may crash`,
    minMoveCells && `moves may be cut short after ${minMoveCells} mm`,
    weakMultiplicity && 'robots cannot count a tower',
  ];
  return `Outside the theorem's hypotheses: ${phrases.filter(Boolean).join('; ')}.`;
}

function describeRounds({ rounds, crashes = [], cycle }: Counterexample): string[] {
  return rounds.flatMap(({ activated, placed = [], midway = [] }, index) => {
    const round = index + 1;
    const stops = [
      ...placed.map(([robot, at]) => `; ${robot} is stopped at ${show(at)}`),
      ...midway.map(([robot, at]) => `; ${robot} gets as far as ${show(at)}`),
    ];
    return [
      ...crashes.filter(([, from]) => from === round).map(([robot]) => `  Robot ${robot} crashes`),
      ...(round === cycle?.from ? ['  From here on the rounds are a cycle:'] : []),
      `  Round ${round} activates ${activated.join(', ')}${stops.join('')}`,
    ];
  });
}

function describePlane({ inPlane, planeStart, theorem }: Counterexample): string[] {
  if (planeStart)
    return ['  It also holds in the plane: the same rounds fail there, from a truly equilateral triangle.'];
  if (inPlane) return ['  It also holds in the plane: the same rounds fail there, with no rounding.'];
  if (inPlane === false)
    return ['  It holds only by rounding: in the plane the same rounds do not fail in this way.'];
  const isAboutRuns = theorem === 'never_forbidden' || theorem === 'Gathering_in_R2';
  return isAboutRuns
    ? ['  Whether it holds in the plane is unknown: the robogram gives no answer there.']
    : [];
}

function describeScope(report: CheckReport, name: string, { visibility }: CheckFlags): string[] {
  const { grid, robots, configurations, explored, polygons, activations, phaseChanges, departures } = report;
  const changes = PHASES.flatMap((phase) => {
    const next = phaseChanges.filter(([from]) => from === phase).map(([, to]) => to);
    return next.length > 0 ? [`  ${phase} -> ${next.join(', ')}`] : [];
  });
  return [
    `${name} with ${robots} robots on ${grid}x${grid}${polygons > 0 ? ` and ${counted(polygons, 'polygon')}` : ''}`,
    ...(visibility ? [`Robots see ${visibility} mm, and every start is joined by sight.`] : []),
    ...(departures ? [describeDepartures(departures)] : []),
    `${counted(configurations, 'configuration')} (${counted(explored, 'shape')} by symmetry)` +
      (activations === null
        ? ' to start from'
        : `, ${counted(activations, 'activation subset')}, ${counted(report.violations, 'violation')}`),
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
      `  Start: ${start.map(show).join(' ')}`,
      ...describeRounds(counterexample),
      `  What goes wrong: ${detail}.`,
      ...describePlane(counterexample),
      ...(error?.split('\n') ?? []),
      `Replay it: ${commandLine('replay', trace, ...optionWords({ robogram }))}`,
    ];
  }
  if (limit) return [`Undecided: no counterexample was found, but ${limit}.`];
  return [
    `Proved for this size: every fair schedule gathers, and the ${report.departures?.mostCrashes ? 'correct ' : ''}robots stay gathered.`,
    mostMovingRounds === null
      ? 'Only fairness ends the moving: an unfair demon can keep it up for ever.'
      : `It takes at most ${counted(mostMovingRounds, 'round')} in which someone moves.`,
    ...(robogram || report.departures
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
    .option('--async', 'look and move are separate activations')
    .option('--mid-move', 'as --async, and a robot can be seen anywhere on its way')
    .option(
      '--crash <n>',
      'the demon may crash up to this many robots, whichever and whenever',
      wholeNumber(0, 63),
    )
    .addOption(
      new Option('--min-move [mm]', 'the demon may cut any move short after this distance')
        .preset('1')
        .argParser(realNumber(1e-6, 1e9)),
    )
    .option('--weak-multiplicity', 'robots tell one from several, but cannot count a tower')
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

import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { MOST_ROBOTS } from '../../files/layout/start.js';
import { parseFaults } from '../../lab/sweep/faults.js';
import { plotSweep } from '../../lab/sweep/plot.js';
import { type Batch, sweep, type SweepPlan, TABLE_MM } from '../../lab/sweep/sweep.js';
import { runsCsv, summarise, type Summary, summaryCsv } from '../../lab/sweep/tables.js';
import { DEMON_NAMES, type DemonName } from '../../model/demons/named.js';
import { InputError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { counted } from '../../system/words.js';
import { columns } from '../columns.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';
import { printable, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { robogramFrom } from '../robogram.js';

interface SweepFlags {
  robots: string;
  demons: string;
  faults: string;
  visibility?: number;
  midMove?: boolean;
  runs: number;
  seed: number;
  maxRounds: number;
  fleet: 'direct' | 'ideal';
  robogram?: string;
  out: string;
  force?: boolean;
  json?: boolean;
}

/** Every run's start is kept for the CSV, at about 100 bytes a robot. */
const MOST_ROBOTS_IN_ALL = 5_000_000;

const items = (list: string): string[] => [
  ...new Set(list.split(',').map((item) => item.trim().toLowerCase())),
];

function parseCounts(list: string, least: number, most: number): number[] {
  const counts = items(list).flatMap((item) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(item) ?? [];
    const [from, to] = [Number(first), Number(last)];
    if (from >= least && from <= to && to <= most)
      return Array.from({ length: to - from + 1 }, (_, i) => from + i);
    throw new InputError(
      `--robots takes counts from 3 to ${most}, such as 3-6,8,16, and 2 with --robogram. "${item}" is not one.`,
    );
  });
  return [...new Set(counts)].sort((a, b) => a - b);
}

function parseDemon(name: string): DemonName {
  const demon = DEMON_NAMES.find((known) => known === name);
  if (!demon) throw new InputError(`"${name}" is not a demon. Choose from ${DEMON_NAMES.join(', ')}.`);
  return demon;
}

/** Adds to one setting of the faults those that flags give to every setting. */
function withCommonFaults(
  label: string,
  { visibility, midMove }: Pick<SweepFlags, 'visibility' | 'midMove'>,
): string {
  const common = [
    ...(visibility === undefined ? [] : [`visibility:${visibility}`]),
    ...(midMove && !label.split('+').includes('mid-move') ? ['mid-move'] : []),
  ];
  return common.length > 0 ? [label, ...common].join('+').replace(/^none\+/, '') : label;
}

async function planOf({ runs, seed, maxRounds, ...flags }: SweepFlags): Promise<SweepPlan> {
  const space = flags.fleet === 'ideal' ? 'plane' : 'grid';
  const robotCounts = parseCounts(flags.robots, flags.robogram ? 2 : 3, MOST_ROBOTS[space]);
  const demons = items(flags.demons).map(parseDemon);
  const faults = [...new Set(items(flags.faults).map((label) => withCommonFaults(label, flags)))].map(
    (label) => parseFaults(label, robotCounts[0]),
  );
  const robotsInAll = robotCounts.reduce((sum, count) => sum + count) * demons.length * faults.length * runs;
  if (robotsInAll > MOST_ROBOTS_IN_ALL) {
    throw new InputError(
      `These runs hold ${counted(robotsInAll, 'robot')} in all, and the limit is ` +
        `${MOST_ROBOTS_IN_ALL.toLocaleString('en')}. Lower --runs, or split the sweep.`,
    );
  }
  const robogram = await robogramFrom(flags.robogram, { isForBoards: false });
  return { robotCounts, demons, faults, runs, seed, maxRounds, space, robogram };
}

function outputPaths({ out, force }: SweepFlags) {
  const stem = out.replace(/\.(csv|svg)$/i, '').replace(/(^|[/\\])$/, '$1sweep');
  const paths = { csv: `${stem}.csv`, runsCsv: `${stem}-runs.csv`, plot: `${stem}.svg` };
  const taken = force ? undefined : Object.values(paths).find((path) => existsSync(path));
  if (taken)
    throw new InputError(`${taken} already exists. Choose another --out, or pass --force to replace it.`);
  return paths;
}

function tabulate(summaries: readonly Summary[]): string[] {
  const endings = (['converged', 'stalled'] as const).filter((ending) =>
    summaries.some((row) => row[ending] > 0),
  );
  return columns([
    ['faults', 'demon', 'robots', 'gathered', 'mean rounds', 'mean distance', ...endings],
    ...summaries.map(({ faults, demon, robots, gathered, runs, meanRounds, meanDistanceMm, ...row }) => [
      faults,
      demon,
      String(robots),
      `${gathered} of ${runs}`,
      meanRounds?.toFixed(1) ?? '-',
      meanDistanceMm === null ? '-' : `${(meanDistanceMm / 1000).toFixed(2)} m`,
      ...endings.map((ending) => String(row[ending])),
    ]),
  ]);
}

/** Not gathering outside the hypotheses is a result. A broken theorem or a robogram's error is not. */
function problemOf(batches: readonly Batch[]): string | undefined {
  const problems = batches.flatMap(({ runs, robots, demon, faults }) =>
    runs
      .filter(({ outcome }) => outcome === 'violation' || outcome === 'failed')
      .map(({ seed, message }) => `${robots} robots, ${demon}, ${faults.label}, seed ${seed}: ${message}`),
  );
  return problems.length > 0
    ? `${counted(problems.length, 'run')} broke off. The first: ${problems[0]}`
    : undefined;
}

async function sweepCommand(flags: SweepFlags): Promise<void> {
  const paths = outputPaths(flags);
  const plan = await planOf(flags);
  const batches = await withProgress('Sweeping', (onProgress) => sweep(plan, onProgress));

  const name = plan.robogram?.name ?? 'gatherR2';
  const summaries = batches.map((batch) => summarise(batch, name));
  // Shown before saving, so that a full disk does not lose a long sweep.
  if (!flags.json) console.log(tabulate(summaries).join('\n'));
  const title = `${name} ${plan.space === 'grid' ? 'on 1 mm cells' : 'in the plane'}`;
  const subtitle =
    `${counted(plan.runs, 'random start')} a point on ${TABLE_MM.join(' × ')} mm, from seed ${plan.seed}. ` +
    'Means are over the runs that gathered.';
  saveFile(paths.csv, summaryCsv(summaries), flags);
  saveFile(paths.runsCsv, runsCsv(batches, name), flags);
  saveFile(paths.plot, plotSweep(summaries, title, subtitle), flags);

  const problem = problemOf(batches);
  if (problem) process.exitCode = 1;
  if (flags.json)
    return printJson({ outcome: problem ? 'failed' : 'swept', message: problem, ...paths, summaries });
  console.log(`\n${printable(`Wrote ${paths.csv}, ${paths.runsCsv} and ${paths.plot}.`)}`);
  if (problem) console.error(problem.split('\n').map(printable).join('\n'));
}

export function register(program: Command): void {
  program
    .command('sweep')
    .description('run seeded batches, and write a CSV and a plot of success, rounds and distance')
    .option('--robots <counts>', 'counts and ranges, such as 3-6,8', '3,4,6,8,12,16')
    .option('--demons <names>', 'the demons to compare', DEMON_NAMES.join(','))
    .option(
      '--faults <list>',
      'from none, crash[:ROBOTS], byzantine[:ROBOTS], min-move[:MM], visibility:MM, async, mid-move, weak-multiplicity; + combines',
      'none',
    )
    .option(
      '--visibility <mm>',
      'a robot sees only this far, whatever the other faults',
      realNumber(1, 32_767),
    )
    .option('--mid-move', 'ASYNC in which a robot can be seen on its way, whatever the other faults')
    .option('--runs <n>', 'runs for each setting', wholeNumber(1, 100_000), 20)
    .option('--seed <n>', "the first run's seed", seedNumber, 1)
    .option(
      '--max-rounds <n>',
      "when to give up a run outside the theorem's hypotheses",
      wholeNumber(1, 1e6),
      1000,
    )
    .addOption(
      new Option('--fleet <kind>', 'direct: the core on 1 mm cells; ideal: the float reference in the plane')
        .choices(['direct', 'ideal'])
        .default('direct'),
    )
    .option('--robogram <file>', 'sweep your own robogram, from a .ts or .js file')
    .option('--out <name>', 'writes NAME.csv, NAME-runs.csv and NAME.svg', 'sweep')
    .option('--force', 'replace those files if they exist')
    .option('--json', 'print one JSON object')
    .action(sweepCommand);
}

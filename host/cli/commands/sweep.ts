import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { generateLayout } from '../../files/layout/generate.js';
import { generatedBy, loadLayout } from '../../files/layout/load.js';
import { checkStart, MOST_ROBOTS, type StartRules } from '../../files/layout/start.js';
import { parseFaults } from '../../lab/sweep/faults.js';
import { plotSweep } from '../../lab/sweep/plot.js';
import {
  type Batch,
  DEFAULT_SPREAD_MM,
  GATHER_R2,
  sweep,
  type SweepPlan,
  TABLE_MM,
} from '../../lab/sweep/sweep.js';
import {
  brokenTheorems,
  hasConverging,
  NO_PROOF,
  runsCsv,
  summarise,
  type Summary,
  summaryCsv,
} from '../../lab/sweep/tables.js';
import { DEMON_NAMES, type DemonName } from '../../model/demons/named.js';
import { InputError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { counted } from '../../system/words.js';
import { columns } from '../columns.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';
import { note, printable, printJson } from '../output.js';
import { withProgress } from '../progress.js';
import { robogramFrom } from '../robogram.js';

interface SweepFlags {
  robots?: string;
  layout?: string[];
  spread: number;
  demons: string;
  faults: string;
  visibility?: number;
  midMove?: boolean;
  runs: number;
  seed: number;
  maxRounds: number;
  fleet: 'direct' | 'ideal';
  robogram?: string[];
  out: string;
  force?: boolean;
  json?: boolean;
}

/** Every run's start is kept for the CSV, at about 100 bytes a robot. */
const MOST_ROBOTS_IN_ALL = 5_000_000;

const USUAL_ROBOTS = '3,4,6,8,12,16';
/** Fewer robots cannot form some phases, so with a phase the usual counts start here. */
const FORM_EVERY_PHASE = 5;

const repeated = (value: string, earlier: string[] = []): string[] => [...new Set([...earlier, value])];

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

/** The numbers of robots, and where they start. A phase's name is drawn anew from each seed, and a file is fixed. */
function startsOf({ layout: [name, other] = [], robots }: SweepFlags, rules: Required<StartRules>) {
  if (other) throw new InputError('A sweep takes one --layout. Run another sweep for the other.');
  const counts = () =>
    parseCounts(robots ?? USUAL_ROBOTS, rules.hasOwnRobogram ? 2 : 3, MOST_ROBOTS[rules.space]);
  if (name === undefined) return { robotCounts: counts() };
  const generated = generatedBy(name);
  if (generated) {
    const startOf = (count: number, seed: number) =>
      generateLayout(generated, { ...rules, robots: count }, seed).robots;
    const isFormed = (count: number) =>
      robots !== undefined || generated === 'random' || count >= FORM_EVERY_PHASE;
    return { robotCounts: counts().filter(isFormed), startOf };
  }
  const layout = loadLayout(name, rules);
  checkStart(layout, rules, name);
  if (robots !== undefined && counts().some((count) => count !== layout.robots.length))
    throw new InputError(
      `${name} has ${layout.robots.length} robots. Drop --robots, or name a phase such as Gd.`,
    );
  layout.notes.forEach(note);
  return { robotCounts: [layout.robots.length], startOf: () => layout.robots };
}

/** A plan for each robogram. They differ in nothing else, so all run from the same starts. */
async function plansOf(flags: SweepFlags): Promise<SweepPlan[]> {
  const { runs, seed, maxRounds, spread: spreadMm, robogram: names = [GATHER_R2] } = flags;
  const space = flags.fleet === 'ideal' ? 'plane' : 'grid';
  const starts = startsOf(flags, { space, hasOwnRobogram: !names.includes(GATHER_R2) });
  const { robotCounts } = starts;
  const demons = items(flags.demons).map(parseDemon);
  const faults = [...new Set(items(flags.faults).map((label) => withCommonFaults(label, flags)))].map(
    (label) => parseFaults(label, robotCounts[0]),
  );
  const robotsInAll =
    robotCounts.reduce((sum, count) => sum + count) * demons.length * faults.length * runs * names.length;
  if (robotsInAll > MOST_ROBOTS_IN_ALL) {
    throw new InputError(
      `These runs hold ${counted(robotsInAll, 'robot')} in all, and the limit is ` +
        `${MOST_ROBOTS_IN_ALL.toLocaleString('en')}. Lower --runs, or split the sweep.`,
    );
  }
  const robograms: SweepPlan['robogram'][] = [];
  for (const name of names)
    robograms.push(name === GATHER_R2 ? undefined : await robogramFrom(name, { isForBoards: false }));
  return robograms.map((loaded, i) => {
    // Two files of one name are told apart by their paths.
    const isTwin = robograms.some((other) => other !== loaded && other?.name === loaded?.name);
    const robogram = loaded && isTwin ? { ...loaded, name: names[i] } : loaded;
    return { ...starts, demons, faults, runs, seed, maxRounds, space, spreadMm, robogram };
  });
}

function outputPaths({ out, force }: SweepFlags) {
  const stem = out.replace(/\.(csv|svg)$/i, '').replace(/(^|[/\\])$/, '$1sweep');
  const paths = { csv: `${stem}.csv`, runsCsv: `${stem}-runs.csv`, plot: `${stem}.svg` };
  const taken = force ? undefined : Object.values(paths).find((path) => existsSync(path));
  if (taken)
    throw new InputError(`${taken} already exists. Choose another --out, or pass --force to replace it.`);
  return paths;
}

type Column = readonly [title: string, cellOf: (row: Summary) => string | number | undefined];

function tabulate(summaries: readonly Summary[]): string[] {
  const when = (isShown: boolean, ...shown: Column[]) => (isShown ? shown : []);
  const spread = `${summaries[0].givenSpreadMm} mm`;
  const shown: Column[] = [
    ...when(
      summaries.some((row) => row.robogram !== summaries[0].robogram),
      ['robogram', (row) => printable(row.robogram)],
    ),
    ['faults', (row) => row.faults],
    ['demon', (row) => row.demon],
    ['robots', (row) => row.robots],
    ['gathered', (row) => `${row.gathered} of ${row.runs}`],
    ['95% interval', (row) => `${Math.floor(100 * row.successLow)}-${Math.ceil(100 * row.successHigh)}%`],
    ['mean rounds', (row) => row.meanRounds?.toFixed(1)],
    ['mean distance', ({ meanDistanceMm: mm }) => (mm === null ? undefined : `${(mm / 1000).toFixed(2)} m`)],
    ...(['converged', 'stalled'] as const).flatMap((ending) =>
      when(
        summaries.some((row) => row[ending] > 0),
        [ending, (row) => row[ending]],
      ),
    ),
    ...when(
      hasConverging(summaries),
      [`within ${spread}`, (row) => row.withinSpread],
      [`epochs to ${spread}`, (row) => row.meanEpochsToSpread?.toFixed(1)],
    ),
    ...brokenTheorems(summaries).map((name): Column => [
      `broke ${name}`,
      (row) => row[`broke_${name}`] ?? undefined,
    ]),
  ];
  return [
    ...columns([
      shown.map(([title]) => title),
      ...summaries.map((row) => shown.map(([, cellOf]) => String(cellOf(row) ?? '-'))),
    ]),
    '',
    `${NO_PROOF} \`gatherbot check\` tries them all, on a small grid.`,
  ];
}

/** Not gathering outside the hypotheses is a result. A broken theorem or a robogram's error is not. */
function problemOf(batches: readonly Batch[]): string | undefined {
  const problems = batches.flatMap(({ runs, robogram, robots, demon, faults }) =>
    runs
      .filter(({ outcome }) => outcome === 'violation' || outcome === 'failed')
      .map(
        ({ seed, message }) =>
          `${robogram}, ${robots} robots, ${demon}, ${faults.label}, seed ${seed}: ${message}`,
      ),
  );
  return problems.length > 0
    ? `${counted(problems.length, 'run')} broke off. The first: ${problems[0]}`
    : undefined;
}

async function sweepCommand(flags: SweepFlags): Promise<void> {
  const paths = outputPaths(flags);
  const plans = await plansOf(flags);
  const batches: Batch[] = [];
  await withProgress('Sweeping', async (onProgress) => {
    for (const [i, plan] of plans.entries())
      batches.push(
        ...(await sweep(plan, (done, total) => onProgress(i * total + done, plans.length * total))),
      );
  });

  const summaries = batches.map(summarise);
  // Shown before saving, so that a full disk does not lose a long sweep.
  if (!flags.json) console.log(tabulate(summaries).join('\n'));
  const [{ space, runs, seed, robogram }, [layout] = []] = [plans[0], flags.layout];
  const name = plans.length > 1 ? `${plans.length} robograms` : (robogram?.name ?? GATHER_R2);
  const title = `${name} ${space === 'grid' ? 'on 1 mm cells' : 'in the plane'}`;
  const subtitle = layout
    ? `${counted(runs, 'run')} a point, starting as ${basename(layout)}, from seed ${seed}.`
    : `${counted(runs, 'random start')} a point on ${TABLE_MM.join(' × ')} mm, from seed ${seed}.`;
  saveFile(paths.csv, summaryCsv(summaries), flags);
  saveFile(paths.runsCsv, runsCsv(batches), flags);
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
    .option('--robots <counts>', `counts and ranges, such as 3-6,8 (default: ${USUAL_ROBOTS})`)
    .option(
      '--layout <layout>',
      'start every run from this file or example, or draw each in a phase such as Gd',
      repeated,
    )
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
    .option(
      '--robogram <file>',
      `your own robogram, an example or ${GATHER_R2}; repeat it to compare them`,
      repeated,
    )
    .option(
      '--spread <mm>',
      'also time each run until its robots are this close',
      realNumber(1e-5, 1e6),
      DEFAULT_SPREAD_MM,
    )
    .option('--out <name>', 'writes NAME.csv, NAME-runs.csv and NAME.svg', 'sweep')
    .option('--force', 'replace those files if they exist')
    .option('--json', 'print one JSON object')
    .action(sweepCommand);
}

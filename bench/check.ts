// The five sizes that gatherR2 is checked at, then the polygons, then the robograms that should fail. Then the
// race with a plain search under ASYNC, which `race` runs alone. `table` runs the table of the models outside the theorem.
import { availableParallelism } from 'node:os';
import { check, type CheckOptions, type CheckReport } from '../host/lab/check/check.js';
import { columns } from '../host/cli/columns.js';
import { loadRobogram } from '../host/boards/compile/robogram.js';
import { NEXT_PHASES } from '../host/model/phases.js';
import { PHASES } from '../host/model/types.js';
import { packagePath } from '../host/system/paths.js';
import { gatherR2 } from '../shared/gatherR2.js';
import { plainSearch } from '../test/host/lab/check/plain-search.js';

const size = (robots: number, grid: number) => ({ robots, grid });
const FULL_SIZES = [size(3, 45), size(4, 11), size(5, 7), size(6, 5), size(8, 4)];
const TARGET_SECONDS = 100;
const POLYGONS = 2000;
const VARIANTS = ['all-rules', 'no-majority', 'no-at-the-centre', 'centre-of-triangles'];
const ROBOGRAMS = [...VARIANTS.map((name) => `variants/${name}`), 'centre-of-gravity'];
const ROBOGRAM_SIZES = [size(3, 16), size(4, 6), size(5, 5), size(6, 4)];
const RACE = { ...size(4, 4), async: true };
const TARGET_RATIO = 10;
/** For 3, 4, 5 and 6 robots, the grids on which the outcome changes, and the largest that is tried. */
const TABLE: [flags: string, model: Partial<CheckOptions>, grids: string][] = [
  ['--async', { async: true }, '27 28, 2 3, 2 3, 2 3'],
  ['--mid-move', { midMove: true }, '2 3 4, 2 3, 2 3, 2 3'],
  ['--min-move', { minMoveCells: 1 }, '28, 2 3, 2 3 4 5, 2 3'],
  ['--mid-move --min-move', { midMove: true, minMoveCells: 1 }, '2 3 4, 2 3, 2 3, 2 3'],
  ['--crash 1', { mostCrashes: 1 }, '2 3, 2 3, 2 3, 2 3'],
  ['--weak-multiplicity', { weakMultiplicity: true }, '16, 8, 5, 2'],
];

const label = ({ robots, grid }: CheckOptions): string => `${robots} on ${grid}x${grid}`;
const count = (value: number): string => value.toLocaleString('en');
const print = (rows: string[][]): void => console.log(`${columns(rows).join('\n')}\n`);

async function timed(options: CheckOptions): Promise<CheckReport & { seconds: number; cpuSeconds: number }> {
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const report = await check(options);
  const { user, system } = process.cpuUsage(startCpu);
  return { ...report, seconds: (performance.now() - startMs) / 1000, cpuSeconds: (user + system) / 1e6 };
}

async function checkFullSizes(): Promise<CheckReport[]> {
  const reports = [];
  for (const options of FULL_SIZES) reports.push(await timed(options));
  print([
    ['size', 'configurations', 'shapes', 'activations', 'violations', 'most moving rounds', 's', 'CPU s'],
    ...reports.map((report) => [
      label(report),
      ...[report.configurations, report.explored, report.activations!, report.violations].map(count),
      String(report.mostMovingRounds),
      ...[report.seconds, report.cpuSeconds].map((seconds) => seconds.toFixed(1)),
    ]),
  ]);
  const seconds = reports.reduce((sum, report) => sum + report.seconds, 0);
  const cpuSeconds = reports.reduce((sum, report) => sum + report.cpuSeconds, 0);
  console.log(
    `Together ${seconds.toFixed(0)} s on ${availableParallelism()} cores, and ${cpuSeconds.toFixed(0)} s of CPU. ` +
      `The target is ${TARGET_SECONDS} s on two cores.\n`,
  );
  return reports;
}

async function checkPhaseChanges(fullSizes: readonly CheckReport[]): Promise<boolean> {
  const reports = [...fullSizes];
  for (const robots of [3, 4, 5, 6]) reports.push(await check({ grid: 2, robots, polygons: POLYGONS }));
  const seen = new Set(reports.flatMap((report) => report.phaseChanges.map((change) => change.join(' -> '))));
  const expected = PHASES.flatMap((from) => NEXT_PHASES[from].map((to) => `${from} -> ${to}`));
  const missing = expected.filter((change) => !seen.has(change));
  const other = [...seen].filter((change) => !expected.includes(change));
  const violations = reports.reduce((sum, report) => sum + report.violations, 0);
  console.log(
    `With ${count(POLYGONS)} polygons each of 3 to 6 robots: ${violations} violations, ${seen.size} phase changes. ` +
      `Missing: ${missing.join(', ') || 'none'}. Other: ${other.join(', ') || 'none'}.\n`,
  );
  return missing.length + other.length === 0 && reports.every((report) => report.outcome === 'proved');
}

async function checkRobograms(): Promise<void> {
  const rows = [['robogram', ...ROBOGRAM_SIZES.map(label)]];
  for (const name of ROBOGRAMS) {
    const robogram = await loadRobogram(packagePath('examples', 'robograms', `${name}.ts`));
    const row = [name];
    for (const options of ROBOGRAM_SIZES) {
      const { outcome, counterexample, mostMovingRounds } = await check({ ...options, robogram });
      row.push(counterexample?.theorem ?? `${outcome} (${mostMovingRounds})`);
    }
    rows.push(row);
  }
  print(rows);
}

async function racePlainSearch(): Promise<boolean> {
  const report = await timed(RACE);
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const plain = plainSearch(gatherR2, RACE);
  const { user, system } = process.cpuUsage(startCpu);
  const [seconds, cpuSeconds] = [(performance.now() - startMs) / 1000, (user + system) / 1e6];
  print([
    [`${label(RACE)}, ASYNC`, 'outcome', 'rounds', 's', 'CPU s'],
    [
      'check',
      report.outcome,
      `${report.counterexample?.rounds.length}`,
      report.seconds.toFixed(2),
      report.cpuSeconds.toFixed(2),
    ],
    ['plain search', plain.outcome, `${plain.rounds}`, seconds.toFixed(2), cpuSeconds.toFixed(2)],
  ]);
  console.log(
    `The check is ${(seconds / report.seconds).toFixed(0)} times as fast, or ${(cpuSeconds / report.cpuSeconds).toFixed(0)} ` +
      `by CPU, as a search of ${count(plain.states)} states. The target is ${TARGET_RATIO}.\n`,
  );
  return plain.outcome === report.outcome && plain.rounds === report.counterexample?.rounds.length;
}

async function checkTable(): Promise<void> {
  for (const [flags, model, grids] of TABLE) {
    const rows = [[flags, 'outcome', 'rounds', 'in the plane', 'CPU s']];
    const sizes = grids
      .split(', ')
      .flatMap((some, nth) => some.split(' ').map((grid) => size(3 + nth, Number(grid))));
    for (const options of sizes) {
      const {
        outcome,
        counterexample: found,
        limit,
        mostMovingRounds,
        cpuSeconds,
      } = await timed({ ...options, ...model });
      const what = found ? (found.cycle ? `cycle from round ${found.cycle.from}` : 'bivalent') : outcome;
      const rounds = found
        ? `${found.rounds.length}${limit ? ' or fewer' : ''}`
        : `at most ${mostMovingRounds} moving`;
      rows.push([label(options), what, rounds, `${found?.inPlane ?? ''}`, cpuSeconds.toFixed(1)]);
    }
    print(rows);
  }
}

const [part] = process.argv.slice(2);
if (!part) {
  if (!(await checkPhaseChanges(await checkFullSizes()))) process.exitCode = 1;
  await checkRobograms();
}
if (part !== 'table' && !(await racePlainSearch())) process.exitCode = 1;
if (part === 'table') await checkTable();

// Seeded runs with up to three mishaps, over every drive, judged on true poses. Exits 1 if a body touches another or
// crosses the edge, and prints the command of each such run.
// `--runs 500 --seed 20001` makes 500 runs from that seed. `--cores 1` uses one core. `--verbose` also prints the command
// of each run that did not gather, or dropped a robot needlessly.
import { parseArgs } from 'node:util';
import { labelOf } from './drives.js';
import { startWorkers } from './table/workers.js';

const BATCH = 100;

const { values } = parseArgs({
  options: {
    runs: { type: 'string', default: '20000' },
    seed: { type: 'string', default: '1' },
    cores: { type: 'string' },
    verbose: { type: 'boolean' },
  },
});
const [count, firstSeed, cores] = (['runs', 'seed', 'cores'] as const).map((flag) => {
  if (values[flag] === undefined || /^[1-9]\d{0,8}$/.test(values[flag]))
    return values[flag] && Number(values[flag]);
  console.error(`--${flag} takes a whole number from 1, not ${values[flag]}.`);
  return process.exit(2);
});

const isUnsafe = (run) => run.contacts + run.offTable > 0;
const total = (runs, of) => runs.reduce((sum, run) => sum + Number(of(run)), 0);
const figures = (runs) =>
  `${runs.length} runs, ${total(runs, (run) => run.contacts > 0)} with contact, ` +
  `${total(runs, (run) => run.offTable > 0)} over the edge, ` +
  `least gap ${runs.reduce((least, run) => Math.min(least, run.leastGapMm), Infinity).toFixed(1)} mm; ` +
  `${total(runs, (run) => run.outcome === 'gathered')} gathered; ` +
  `${total(runs, (run) => run.needless.length)} of ${total(runs, (run) => run.robots)} robots dropped needlessly`;

/** Counts texts that differ only in their numbers as one. */
function tally(title: string, texts: string[]): void {
  const counts = new Map<string, number>();
  for (const text of texts.map((one) => one.replace(/\d+/g, 'N').slice(0, 70)))
    counts.set(text, (counts.get(text) ?? 0) + 1);
  if (counts.size > 0) console.log(`\n${title}`);
  for (const [text, times] of [...counts].sort((one, other) => other[1] - one[1]).slice(0, 12))
    console.log(`${String(times).padStart(7)}  ${text}`);
}

const workers = startWorkers(cores);
const runs = [];
while (runs.length < count) {
  const length = Math.min(BATCH, count - runs.length);
  const batch = await workers.run(
    'faults',
    Array.from({ length }, (_, i) => ({ seed: firstSeed + runs.length + i })),
  );
  for (const run of batch) {
    const causes = run.needless.map(({ name, cause }) => `${name}: ${cause}`).join('; ');
    if (isUnsafe(run)) console.log(`${run.contacts > 0 ? 'CONTACT' : 'OVER THE EDGE'}: ${run.command}`);
    else if (values.verbose && (run.outcome !== 'gathered' || causes))
      console.log(`${run.outcome} (${(run.message ?? causes).slice(0, 90)}): ${run.command}`);
  }
  runs.push(...batch);
  console.log(figures(runs));
}
workers.close();

console.log();
for (const drive of new Set(runs.map((run) => run.drive)))
  console.log(`${labelOf(drive).padEnd(9)}${figures(runs.filter((run) => run.drive === drive))}`);
for (const [label, isTight] of Object.entries({ tight: true, roomy: false }))
  console.log(`${label.padEnd(9)}${figures(runs.filter((run) => run.isTight === isTight))}`);
const ungathered = runs.filter(({ outcome }) => outcome !== 'gathered');
tally(
  'Why runs did not gather',
  ungathered.map(({ outcome, message }) => message ?? outcome),
);
tally(
  'Why robots were dropped needlessly',
  runs.flatMap(({ needless }) => needless.map(({ cause }) => cause)),
);
if (runs.some(isUnsafe)) process.exitCode = 1;

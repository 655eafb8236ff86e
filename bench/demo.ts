// The figures of docs/reference/demo.md, judged on true poses. Exits 1 if a target is missed.
// `--share 0.1` makes a tenth of the gatherings, and `--only dc`, which may be repeated, that row alone.
import { parseArgs } from 'node:util';
import { chosenDrives, labelOf } from './drives.js';
import { inARow } from '../test/support/session.js';

const { values } = parseArgs({
  options: { share: { type: 'string', default: '1' }, only: { type: 'string', multiple: true } },
});

/** As on a real adapter. */
const RADIO = { loss: 0.1, maxLinks: 5 };
const DEMONS = ['fsync', 'random', 'round-robin', 'adversary'];
const ROWS = {
  ...Object.fromEntries(
    chosenDrives().map((drive) => [
      labelOf(drive),
      { count: 100, robots: 8, drive, demons: DEMONS, targets: { timeRatio: 1.4 } },
    ]),
  ),
  hand: { count: 100, robots: 8, drive: 'hand', demons: DEMONS },
  button: { count: 100, robots: 8, drive: 'hand', tracker: 'none', demons: DEMONS },
  crowd: { count: 20, robots: 32, drive: 'dc', demons: ['fsync', 'random'], targets: { linkRatio: 1.5 } },
};

console.log(
  'The tour on one fleet: 70 mm robots or 130 mm kits and cards, 1,500 x 1,000 mm, the simulated tracker, 10% loss, 5 links.',
);
for (const [label, { count, targets, ...flags }] of Object.entries(ROWS)) {
  if (values.only && !values.only.includes(label)) continue;
  const wanted = Math.ceil(count * Number(values.share));
  const runs = [];
  try {
    for await (const run of inARow(wanted, { ...RADIO, ...flags })) runs.push(run);
  } catch (error) {
    console.log(`  ${label}, gathering ${runs.length + 1}: ${error.message}`);
  }
  const good = runs.filter(
    (run) =>
      run.outcome === 'gathered' &&
      run.phase === run.layout &&
      run.contacts + run.offTable + run.upsets === 0,
  );
  const sorted = (key) => runs.map((run) => run[key]).sort((a, b) => a - b);
  const spread = (key, digits) =>
    `median ${sorted(key)[runs.length >> 1]?.toFixed(digits)}, worst ${sorted(key).at(-1)?.toFixed(digits)}`;
  const isQuick = Object.entries(targets ?? {}).every(([key, most]) => sorted(key)[runs.length >> 1] <= most);
  const isMet = good.length === wanted && isQuick;
  // A hand has no top speed to be measured against.
  const pace = targets
    ? `arranging over its longest move: ${spread('timeRatio', 2)}; over the bound that counts links: ${spread('linkRatio', 2)}; `
    : '';
  console.log(
    `  ${label.padEnd(8)}${flags.robots} robots: ${good.length}/${wanted} in their phase and gathered with no contact; ` +
      `least gap ${sorted('leastGapMm')[0]?.toFixed(1)} mm; ${pace}` +
      `farthest lone robot from its cell in mm: ${spread('offMm', 0)}  ${isMet ? 'ok' : 'MISSED'}`,
  );
  if (!isMet) process.exitCode = 1;
}

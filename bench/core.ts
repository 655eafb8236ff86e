// Counts the instructions that the real interpreter spends on a whole decision, and on two peers' circle alone.
import { readFileSync } from 'node:fs';
import { seededRandom } from '../host/model/random.js';
import { packagePath } from '../host/system/paths.js';
import { findEspruino, findOnPath } from '../host/system/programs.js';
import { interpret } from '../test/support/interpreter.js';
import { cocircularView, uniformView } from '../test/support/views.js';
import { peerSource } from './peers/source.js';

const WORKLOADS = [
  { name: 'random', make: uniformView, towers: 8, views: 60, goal: 0.7 },
  { name: 'random', make: uniformView, towers: 16, views: 40, goal: 0.45 },
  { name: 'random', make: uniformView, towers: 32, views: 30, goal: 0.3 },
  { name: 'cocircular', make: cocircularView, towers: 8, views: 10 },
  // On more of these, rounding makes smallest-enclosing-circle too slow to count.
  { name: 'cocircular', make: cocircularView, towers: 32, views: 2, withoutWelzl: true },
  { name: 'cocircular', make: cocircularView, towers: 64, views: 2, withoutWelzl: true },
];

// Each gets its input ready made, in the form that it takes.
const asArrays = ({ xs, ys, counts, cell2 }) => `[${xs}],[${ys}],[${counts}],${cell2}`;
const asCircles = ({ xs, ys }) => `[${xs.map((x, i) => `{x:${x},y:${ys[i]},r:0}`)}]`;

async function countInstructions(script) {
  const output = await interpret(`E.srand(1);${script};print('done', 1 + 1)`, [
    'valgrind',
    '--tool=callgrind',
  ]);
  return output.includes('done 2') ? Number(/Collected : (\d+)/.exec(output)[1]) : NaN;
}

/** The mean for one call, less the cost of starting up and of building its arguments. NaN if a call threw. */
async function instructionsPerView({ source, argumentsOf }, views) {
  const calling = (name) =>
    countInstructions(
      `${source};function empty(){}${views.map((view) => `${name}(${argumentsOf(view)});`).join('')}`,
    );
  const [busy, idle] = await Promise.all([calling('solve'), calling('empty')]);
  return (busy - idle) / views.length;
}

if (!findEspruino() || !findOnPath('valgrind')) {
  console.error(
    'This benchmark needs valgrind and the desktop Espruino (ESPRUINO_BIN, or espruino-desktop on PATH).',
  );
  process.exit(3);
}

const coreSource = readFileSync(packagePath('dist/firmware/core.js'), 'utf8');
const core = { source: `${coreSource}var solve=gatherR2`, argumentsOf: asArrays };
const welzl = { source: await peerSource('smallest-enclosing-circle'), argumentsOf: asCircles };
const d3 = { source: await peerSource('pack-enclose'), argumentsOf: asCircles };

const COLUMNS = ['views', 'towers', 'gatherR2', 'smallest-enclosing-circle', 'packEnclose', 'ratio', 'goal'];
const printRow = (cells) =>
  console.log(
    cells.map((cell, i) => String(cell).padStart(Math.max(COLUMNS[i].length, 13 * +!i))).join('  '),
  );
const millions = (count) => (Number.isNaN(count) ? 'throws' : count ? (count / 1e6).toFixed(2) : '-');

console.log(
  `core.js is ${coreSource.length} bytes. Millions of instructions a view, and the ratio to the faster peer:\n`,
);
printRow(COLUMNS);
for (const { name, make, towers, views: count, goal, withoutWelzl } of WORKLOADS) {
  const random = seededRandom(towers, name);
  const views = Array.from({ length: count }, () => make(random, towers));
  const counts = await Promise.all(
    [core, withoutWelzl ? undefined : welzl, d3].map(
      (solver) => solver && instructionsPerView(solver, views),
    ),
  );
  const ratio = counts[0] / Math.min(...counts.slice(1).filter(Number.isFinite));
  printRow([`${count} ${name}`, towers, ...counts.map(millions), ratio.toFixed(2), goal ?? '']);
  if (Number.isNaN(ratio) || ratio > goal) process.exitCode = 1;
}

// One robot's radio is out for 21 s, which is long enough to drop it. Is it with the others at the end?
// The argument is the number of runs.
import { DEMON_NAMES } from '../host/model/demons/named.js';
import { randomInt, seededRandom } from '../host/model/random.js';
import { RunSummary } from '../host/run/summary.js';
import { randomStart, runTable } from '../test/support/table.js';

const OUTAGE_MS = 21_000;
const DRIVES = ['stepper', 'servo', 'dc'];
const runs = Number(process.argv[2] ?? 200);
if (!Number.isInteger(runs) || runs < 1) throw new Error('Give the number of runs, such as 200.');

const counts = { runs, 'dropped it': 0, 'ended without it': 0, 'did not gather': 0, contacts: 0 };
for (let seed = 1; seed <= runs; seed++) {
  const random = seededRandom(seed, 'outage');
  const start = randomStart(seed, 4, 8);
  const [robot, fromMs] = [randomInt(random, 0, start.length - 1), randomInt(random, 0, 8000)];
  const prepare = ({ simulation, boards: { radio } }) => {
    simulation.afterOpening(fromMs, () => radio.cut(robot));
    simulation.afterOpening(fromMs + OUTAGE_MS, () => radio.restore(robot));
  };
  const [drive, demon] = [DRIVES, DEMON_NAMES].map((names) => names[seed % names.length]);
  const run = await runTable(start, { seed, drive, demon, loss: 0.1, maxLinks: 5, prepare });
  const summary = new RunSummary();
  for (const event of run.events) summary.add(event);
  const { outcome, whyMissing } = summary.result;
  counts['dropped it'] += Number(run.changes.some(({ type }) => type === 'dropped'));
  counts['ended without it'] += Number(whyMissing.length > 0);
  counts['did not gather'] += Number(outcome !== 'gathered');
  counts.contacts += run.contacts + run.offTable;
  if (whyMissing.length > 0 || outcome !== 'gathered')
    console.log(`Seed ${seed}: ${outcome}. ${run.message ?? ''} ${whyMissing.map(({ cause }) => cause)}`);
}
console.table(counts);
if (counts['ended without it'] + counts['did not gather'] + counts.contacts > 0) process.exitCode = 1;

// Every figure of docs/reference/tabletop.md, judged on true poses. Exits 1 if a target is missed.
// `--share 0.1` makes a tenth of the runs. `--lag` makes those under a lagging webcam instead, and `--hand` only
// those by hand.
// `--drive maqueen`, which may be repeated, makes only the rows of that drive. `--cores 1` uses one core.
import { parseArgs } from 'node:util';
import { findEspruino } from '../host/system/programs.js';
import { startWorkers } from './table/workers.js';
import { DRIVES, kindOfDrive } from '../host/files/config/drives.js';
import { chosenDrives, labelOf } from './drives.js';

const { values } = parseArgs({
  options: {
    share: { type: 'string', default: '1' },
    lag: { type: 'boolean' },
    hand: { type: 'boolean' },
    drive: { type: 'string', multiple: true },
    cores: { type: 'string' },
  },
});
const workers = startWorkers(values.cores ? Number(values.cores) : undefined);
const drives = chosenDrives(values.drive);

const seeds = (count: number, input: object) =>
  Array.from({ length: Math.ceil(count * Number(values.share)) }, (_, i) => ({ seed: i + 1, ...input }));
const gather = (count: number, input: object) => workers.run('gather', seeds(count, input));

const sorted = (runs, key) => runs.map((run) => run[key]).sort((a, b) => a - b);
const median = (runs, key) => sorted(runs, key)[runs.length >> 1];
const most = (runs, key) => sorted(runs, key).at(-1);
const total = (runs, key) => runs.reduce((sum, run) => sum + run[key], 0);
const isTouched = (run) => run.contacts + run.offTable > 0;
const isGathered = (run) => run.outcome === 'gathered' && !isTouched(run);
const isWhole = (run) => isGathered(run) && run.drops === 0;
const share = (runs, test) => `${runs.filter(test).length}/${runs.length}`;

function row(label: string, figures: string, isMet?: boolean): void {
  console.log(
    `  ${labelOf(label).padEnd(18)}${figures}${isMet === undefined ? '' : isMet ? '  ok' : '  MISSED'}`,
  );
  if (isMet === false) process.exitCode = 1;
}

function gatherRow(label: string, runs, leastShare: number, isGood = isWhole): void {
  const failed = runs.filter((run) => !isGood(run)).map(({ seed }) => seed);
  row(
    label,
    `${share(runs, isGood)} gather, ${total(runs, 'contacts')} contacts, ${total(runs, 'offTable')} off the table, ` +
      `least gap ${sorted(runs, 'leastGapMm')[0].toFixed(1)} mm, ${total(runs, 'disturbances')} disturbances, ` +
      `${total(runs, 'drops')} drops${failed.length > 0 ? `, failing seeds ${failed.join(' ')}` : ''}`,
    runs.length - failed.length >= leastShare * runs.length && !runs.some(isTouched),
  );
}

async function underLag(): Promise<void> {
  const isCalm = (run) => isWhole(run) && run.disturbances === 0;
  const webcam = { trackerFps: 15, trackerNoise: 0.5 };
  const cameras = [{}, webcam, { trackerFps: 30, trackerNoise: 1, trackerDrop: 0.2 }];
  const lagsMs = [50, 150, 200, 250, 300, 350, 350];

  console.log('\nA hidden lag of 50 to 350 ms on top of 100 ms, three cameras, 3 to 16 robots');
  for (const drive of drives) {
    const inputs = seeds(200, { drive, robots: [3, 16] }).map((input) => ({
      ...input,
      ...cameras[input.seed % cameras.length],
      trackerLag: lagsMs[input.seed % lagsMs.length],
    }));
    const runs = await workers.run('gather', inputs);
    gatherRow(drive, runs, 1, isCalm);
    row(
      '',
      `the lag is found to within ${median(runs, 'lagErrorMs')} ms, at worst ${most(runs, 'lagErrorMs')} ms`,
    );
  }

  console.log('\n12 DC robots, 15 frames a second, 0.5 mm');
  for (const trackerLag of [150, 200, 300])
    gatherRow(`${trackerLag} ms`, await gather(20, { ...webcam, trackerLag, robots: [12, 12] }), 1, isCalm);

  console.log('\nA lag that jumps by 200 ms on the move, DC motors, 3 to 16 robots');
  const jumps = seeds(40, { robots: [3, 16], trackerLag: 150 }).map((input) => ({
    ...input,
    mishap: [{ kind: 'lag', atMs: 1500 + 200 * input.seed }],
  }));
  gatherRow('from 150 ms', await workers.run('gather', jumps), 1, isCalm);
}

async function byHand(): Promise<void> {
  console.log('\n130 mm cards and the simulated hand, 3 to 16 robots, four demons');
  const isCalm = (run) => isWhole(run) && run.disturbances === 0;
  for (const tracker of ['simulated', 'none']) {
    const runs = await gather(200, { drive: 'hand', tracker, robots: [3, 16] });
    gatherRow(tracker === 'none' ? 'by button' : 'by tracker', runs, 1, isCalm);
    const ratios = [median, most].map((of) => of(runs, 'clusterRatio').toFixed(2));
    row('', `the cluster over a hexagonal packing: median ${ratios[0]}, worst ${ratios[1]}`);
  }
}

console.log(
  '70 mm robots or 130 mm kits, 1,500 x 1,000 mm, 10% packet loss, 5 links, starts at least 5 mm apart.',
);
if (values.lag || values.hand) {
  await (values.lag ? underLag() : byHand());
  workers.close();
  process.exit();
}

console.log('\nTracker (2 mm, 2 degrees, 10 Hz, 100 ms late), 3% mismatch, 3 to 16 robots, four demons');
const clusters = {};
for (const drive of drives)
  gatherRow(drive, (clusters[drive] = await gather(200, { drive, robots: [3, 16] })), 1);

if (!values.drive) {
  console.log('\nOdometry alone, steppers calibrated to 0.1% and placed by hand, 3 to 6 robots (target 95%)');
  const odometry = { tracker: 'none', drive: 'stepper', robots: [3, 6] };
  gatherRow('stepper', (clusters.odometry = await gather(100, { ...odometry, mismatch: 0.001 })), 0.95);

  await byHand();

  console.log('\nWhere odometry breaks down: runs that gather, and runs that touch a robot or the edge');
  for (const mismatch of [0.002, 0.005, 0.01, 0.02]) {
    const unaware = await gather(50, { ...odometry, mismatch, odometryError: 0.001 });
    const aware = await gather(50, { ...odometry, mismatch, odometryError: mismatch });
    const figures = (runs) => `${share(runs, isWhole)}, ${runs.filter(isTouched).length} touch`;
    row(
      `${100 * mismatch}% error`,
      `allowing for 0.1%: ${figures(unaware).padEnd(20)}for all of it: ${figures(aware)}`,
    );
  }
}

console.log("\nFinal cluster's radius over a hexagonal packing's at the same clearance (target 1.5)");
for (const [label, all] of Object.entries(clusters)) {
  const runs = all.filter(isWhole);
  const figures =
    `median ${median(runs, 'clusterRatio').toFixed(2)}, worst ${most(runs, 'clusterRatio').toFixed(2)}; ` +
    `nearest centre to the point: median ${median(runs, 'nearestMm').toFixed(0)} mm, worst ${most(runs, 'nearestMm').toFixed(0)} mm`;
  row(label, figures, most(runs, 'clusterRatio') <= 1.5);
}

console.log('\nTime over the straight-line bound, 8 robots under fsync (target: median 1.2)');
for (const drive of drives) {
  const runs = await gather(50, { drive, robots: [8, 8], demon: 'fsync' });
  const figures = `median ${median(runs, 'timeRatio').toFixed(2)}, worst ${most(runs, 'timeRatio').toFixed(2)}`;
  row(
    drive,
    `${figures}, ${share(runs, isWhole)} gather`,
    median(runs, 'timeRatio') <= 1.2 && runs.every(isWhole),
  );
}

console.log('\nFrom a cut until every motor is off, at worst (stated: radio 500 ms, tracker 1,000 ms)');
for (const [cut, statedMs] of Object.entries({ radio: 500, tracker: 1000 })) {
  for (const drive of drives) {
    const worstMs = Math.max(...(await workers.run('stop', seeds(20, { cut, drive }))));
    row(`${cut}, ${labelOf(drive)}`, `${worstMs} ms`, worstMs <= statedMs);
  }
}

if (!values.drive) {
  console.log('\nOne mishap on the move, DC motors, 3 to 16 robots (after a death, bivalent counts too)');
  for (const kind of ['push', 'lift', 'stall', 'die', 'cut', 'blackout']) {
    const inputs = seeds(20, { robots: [3, 16] }).map((input) => ({
      ...input,
      mishap: [{ kind, atMs: 1500 + 100 * input.seed }],
    }));
    // Three robots less a dead one are two, which is bivalent.
    const isExpected = (run) =>
      kind === 'die' ? isGathered(run) || run.outcome === 'bivalent' : isWhole(run);
    gatherRow(kind, await workers.run('gather', inputs), 1, isExpected);
  }
}

console.log('\nThree robots on the real interpreter, in real time');
if (!findEspruino())
  row('skipped', 'it needs the desktop Espruino (ESPRUINO_BIN, or espruino-desktop on PATH)');
for (const drive of findEspruino() ? drives.filter((name) => DRIVES[kindOfDrive(name)].wiring) : []) {
  const [run] = await workers.run('interpret', [{ drive }]);
  row(drive, `${run.outcome}, least gap ${run.leastGapMm.toFixed(1)} mm`, isGathered(run));
}
workers.close();

// How closely and how briskly one robot follows its route, on true poses, for each drive.
import { parseArgs } from 'node:util';
import { driveSpec } from '../host/files/config/drive.js';
import { type DriveName, DRIVES, kindOfDrive } from '../host/files/config/drives.js';
import { chosenDrives, labelOf } from './drives.js';
import { seededRandom } from '../host/model/random.js';
import type { Point } from '../host/model/types.js';
import { sleep } from '../host/system/clock.js';
import { offRouteMm, robotOnTable } from '../test/support/robot.js';
import { distance } from '../host/model/geometry.js';

const { values } = parseArgs({
  options: { runs: { type: 'string', default: '300' }, drive: { type: 'string', multiple: true } },
});
const LEGS = 6;

/** Legs of 20 to 300 mm, at any angle to each other. */
function randomRoute(seed: number, start: Point): Point[] {
  const random = seededRandom(seed, 'route');
  let [xMm, yMm] = start;
  return Array.from({ length: LEGS }, () => {
    const [lengthMm, headingRad] = [20 + 280 * random(), 2 * Math.PI * random()];
    return [(xMm += lengthMm * Math.cos(headingRad)), (yMm += lengthMm * Math.sin(headingRad))];
  });
}

async function drive(kind: DriveName, seed: number) {
  const { clock, body, wheels, fleet } = await robotOnTable(kind, {
    seed,
    mismatch: 0.03,
    loss: 0.1,
    tracked: true,
  });
  await clock.drive(sleep(clock, 1000));
  const start: Point = [wheels.pose[0], wheels.pose[1]];
  const route = [start, ...randomRoute(seed, start)];
  const startMs = clock.nowMs();
  let strayMm = 0;
  const arrival = wheels.follow(route.slice(1));
  while (wheels.moving) {
    await clock.drive(sleep(clock, 25));
    strayMm = Math.max(strayMm, offRouteMm(body.pose, route));
  }
  if ((await arrival) !== 'arrived') throw new Error(`${kind}, seed ${seed}: the robot did not arrive.`);
  const tookS = (clock.nowMs() - startMs) / 1000;
  await clock.drive(sleep(clock, 300));
  await fleet.close();
  const lengthMm = route.slice(1).reduce((sum, point, i) => sum + distance(route[i], point), 0);
  return {
    strayMm,
    parkMm: distance(body.pose, route[LEGS]),
    slowness: tookS / (lengthMm / driveSpec(kind).topSpeedMmPerS),
  };
}

function medianAndWorst(numbers: number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  return `${sorted[sorted.length >> 1].toFixed(2)} / ${sorted[sorted.length - 1].toFixed(2)}`;
}

const rows: Record<string, object> = {};
for (const kind of chosenDrives(values.drive)) {
  const runs = [];
  for (let seed = 1; seed <= Number(values.runs); seed++) runs.push(await drive(kind, seed));
  rows[labelOf(kind)] = {
    'off the route, mm': medianAndWorst(runs.map((run) => run.strayMm)),
    'allowed, mm': DRIVES[kindOfDrive(kind)].trackingMm,
    'parked off, mm': medianAndWorst(runs.map((run) => run.parkMm)),
    'time / time at top speed': medianAndWorst(runs.map((run) => run.slowness)),
  };
  if (runs.some((run) => run.strayMm > DRIVES[kindOfDrive(kind)].trackingMm)) process.exitCode = 1;
}
console.log(`Median / worst of ${values.runs} routes; 3% mismatch, 10% loss, a tracker 100 ms late.`);
console.table(rows);

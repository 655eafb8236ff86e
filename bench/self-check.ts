// How long the self-check takes, in simulated time, and how far it moves the robots.
import { parseArgs } from 'node:util';
import type { DriveName } from '../host/files/config/drives.js';
import { distance } from '../host/model/geometry.js';
import { median } from '../host/system/statistics.js';
import { fleetOfFlags } from '../test/support/fleet.js';
import { layoutOf, randomStart } from '../test/support/table.js';
import { chosenDrives, labelOf } from './drives.js';

const { values } = parseArgs({
  options: {
    runs: { type: 'string', default: '50' },
    robots: { type: 'string', default: '8' },
    gap: { type: 'string', default: '12' },
    drive: { type: 'string', multiple: true },
  },
});
const [runs, robots, gapMm] = [values.runs, values.robots, values.gap].map(Number);
/** For up to eight robots. */
const MOST_S = 15;

async function check(drive: DriveName, seed: number) {
  const spots = randomStart(seed, robots, robots, { gapMm, drive });
  const fleet = await fleetOfFlags({
    bodies: true,
    layout: layoutOf(spots),
    drive,
    seed,
    loss: 0.1,
    maxLinks: 5,
  });
  let movedMm = 0;
  await fleet.open(({ truth = [] }) => {
    movedMm = Math.max(movedMm, ...truth.map((pose, robot) => distance(pose, spots[robot])));
  });
  const tookS = fleet.nowMs() / 1000;
  const { changes } = await fleet.census();
  const { contacts, offTable } = fleet.world.verdict();
  await fleet.close();
  return { tookS, movedMm, isClean: changes.length + contacts + offTable === 0 };
}

const rows: Record<string, object> = {};
for (const drive of chosenDrives(values.drive)) {
  const checks = [];
  for (let seed = 1; seed <= runs; seed++) checks.push(await check(drive, seed));
  const timesS = checks.map(({ tookS }) => tookS);
  const passed = checks.filter(({ isClean }) => isClean).length;
  rows[labelOf(drive)] = {
    'all passed, no contact': passed,
    'median, s': median(timesS).toFixed(1),
    'worst, s': Math.max(...timesS).toFixed(1),
    'furthest move, mm': Math.max(...checks.map(({ movedMm }) => movedMm)).toFixed(0),
  };
  if (passed < runs || (robots <= 8 && Math.max(...timesS) >= MOST_S)) process.exitCode = 1;
}
console.log(`${runs} starts of ${robots} robots at least ${gapMm} mm apart; 10% loss, 5 links.`);
console.table(rows);

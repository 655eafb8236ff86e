import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../../host/system/errors.js';
import { scriptedDemon } from '../../../host/model/demons/simple.js';
import { distance, ringAround } from '../../../host/model/geometry.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { CLEAN, layoutOf, randomStart, runTable } from '../../support/table.js';
import { fleetOfFlags } from '../../support/fleet.js';
import { loadLayout } from '../../../host/files/layout/load.js';
import { DRIVE_KINDS } from '../../../host/files/config/drives.js';

const ofType = (run, type) => run.events.filter((event) => event.type === type);

test.each(DRIVE_KINDS)(
  '%s drives gather tightly with a tracker, and jitter splits no tower',
  async (drive) => {
    for (const [seed, demon] of [
      [1, 'random'],
      [2, 'fsync'],
    ]) {
      const run = await runTable(randomStart(seed, 3, 10, { drive }), {
        seed,
        demon,
        drive,
        loss: 0.1,
        maxLinks: 5,
      });
      expect(run).toMatchObject({ ...CLEAN, changes: [] });
      expect(run.clusterRatio).toBeLessThan(1.5);
    }
  },
);

test('robots drive at the same time, but only while they hold one of the links', async () => {
  let mostDriving = 0;
  let strays = 0;
  const onEvent = (_, { world, boards }) => {
    const driving = [...world.bodies.keys()].filter((robot) => world.bodies[robot].powered);
    mostDriving = Math.max(mostDriving, driving.length);
    strays += driving.filter((robot) => !boards.links[robot].connected).length;
  };
  const run = await runTable(randomStart(4, 8, 8), { maxLinks: 3, onEvent });
  expect(run).toMatchObject(CLEAN);
  expect({ mostDriving, strays }).toEqual({ mostDriving: 3, strays: 0 });
  expect(run.timeRatio).toBeLessThan(2.5);
});

test('a robot that is moved aside keeps its cell', async () => {
  const box = ringAround([300, 300], 80, 6).map((at) => at.map(Math.round));
  const robots = [[300, 300], ...box, [1400, 700]];
  const run = await runTable(robots, { demon: scriptedDemon([[0], [...robots.keys()]], { repeat: true }) });
  const [first] = ofType(run, 'round');
  const early = ofType(run, 'path').filter(({ timeMs }) => timeMs < first.timeMs);
  expect(early.some(({ robot }) => robot !== 0)).toBe(true);
  expect(first.positions.slice(1)).toEqual(robots.slice(1));
  expect(run).toMatchObject({ ...CLEAN, changes: [] });
});

test('on odometry the clearance grows with the error, until the run gives up and says why', async () => {
  const onJig = { tracker: 'none', placementError: { mm: 0, rad: 0 } };
  const runWith = (mismatch) => runTable(loadLayout('scalene').robots, { ...onJig, mismatch });
  const [fine, rough, hopeless] = [await runWith(0.001), await runWith(0.004), await runWith(0.05)];
  expect([fine, rough]).toMatchObject([CLEAN, CLEAN]);
  expect(rough.marginMm).toBeGreaterThan(1.3 * fine.marginMm);
  expect(hopeless).toMatchObject({ outcome: 'failed', contacts: 0 });
  expect(hopeless.message).toMatch(/could be \d+ mm off.*--tracker/);
});

test('a simulation in which robots touch fails', async () => {
  const options = { tracker: 'none', mismatch: 0.1, odometryError: 0 };
  const run = await runTable(randomStart(1, 8, 8), options);
  expect(run.contacts + run.offTable).toBeGreaterThan(0);
  expect(run.message).toMatch(/in the simulation/);
});

test('a seed gives the same run', async () => {
  const play = () => runTable(randomStart(7, 4, 4), { seed: 7, demon: 'random', loss: 0.2 });
  expect((await play()).events).toEqual((await play()).events);
});

const TRIANGLE = [100, 300, 600].map((x) => [x, 200]);

test.each([
  [{}, [...TRIANGLE, [150, 230]], /bodies of r0 and r3 overlap.*58.3 mm apart/],
  [{ table: [500, 500] }, TRIANGLE, /r2, at \(600, 200\), is not wholly on the table/],
  [{ table: [700, 250] }, TRIANGLE, /too small for 3 robots.*270 mm each way/],
  [{}, [...TRIANGLE, [9000, 0]], /too large.*8191 mm/],
  [{ bodies: false, drive: 'servo' }, TRIANGLE, /--drive needs --bodies/],
  [{ odometryError: 0.01 }, TRIANGLE, /--odometry-error is for runs with no tracker/],
  [{ tracker: 'none', mishap: [{ kind: 'push', atMs: 0 }] }, TRIANGLE, /cannot notice a push/],
])('%j is refused', async (options, robots, reason) => {
  const opened = fleetOfFlags({ bodies: true, layout: layoutOf(robots), ...options });
  await expect(opened).rejects.toThrow(InputError);
  await expect(opened).rejects.toThrow(reason);
});

test('run --bodies lays a table around any layout, records true poses, and its trace replays', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'start.csv'), 'x,y\n0,0\n400,0\n0,-300\n');
  const flags = ['--bodies', '--mishap', 'stall@1', '--trace', 'run.jsonl', '--json'];
  const { stdout } = await gatherbot(['run', 'start.csv', ...flags], { cwd });
  const { outcome, point, disturbances } = JSON.parse(stdout);
  expect(outcome).toBe('gathered');
  expect(disturbances).toBeGreaterThan(0);

  const events = readFileSync(join(cwd, 'run.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
  expect(events[0]).toMatchObject({ robotDiameterMm: 70, tableOriginMm: [-270, -570] });
  const poses = ofType({ events }, 'poses');
  // The self-check has moved each robot a little way and back.
  expect(Math.max(...poses[0].truth.map((pose, i) => distance(pose, events[0].robots[i])))).toBeLessThan(2);
  expect(Math.max(...poses.slice(1).map(({ timeMs }, i) => timeMs - poses[i].timeMs))).toBe(100);
  expect(Math.max(...poses.at(-1).truth.map((pose) => distance(pose, point)))).toBeLessThan(120);
  expect(await gatherbot(['replay', 'run.jsonl'], { cwd })).toMatchObject({ status: 0 });
});

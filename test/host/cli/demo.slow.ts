import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, expect, test } from 'vitest';
import { parseConfig } from '../../../host/files/config/config.js';
import { distance } from '../../../host/model/geometry.js';
import { World } from '../../../host/simulator/physics/world.js';
import { startBluez } from '../../support/bluez/bluez.js';
import { filesOfImage, imageFor, KEY, virtualBoard } from '../../support/boards.js';
import { gatherbot, scratch, startGatherbot } from '../../support/cli.js';
import { programTest } from '../../support/needs.js';
import { VirtualClock } from '../../../host/system/virtual-clock.js';

async function json(words, options) {
  const { status, stdout, stderr } = await gatherbot([...words.split(' '), '--json'], options);
  return { status, stderr, ...JSON.parse(stdout) };
}

test('the tour shows every phase with bodies, and each trace replays', async () => {
  const cwd = scratch();
  const { status, gatherings } = await json('demo --bodies --robots 5 --demon fsync --trace t.jsonl', {
    cwd,
  });
  expect(status).toBe(0);
  expect(gatherings.map(({ phases }) => phases[0]).join(' ')).toBe('Maj Dc Dd Ec Ed Ic Id Sc Sd Gc Gd');
  expect(Object.keys(gatherings[0])).toEqual(Object.keys(await json('run --bodies --no-trace')).slice(2));
  expect(gatherings.map(({ trace }) => trace)).toEqual(readdirSync(cwd));
  expect(await gatherbot(['replay', ...readdirSync(cwd)], { cwd })).toMatchObject({ status: 0 });
  expect(await json('demo --trace t.jsonl', { cwd })).toMatchObject({
    status: 2,
    error: expect.stringContaining('t-01.jsonl already'),
  });
});

test('two robots are arranged and toured with the robogram that the refusal advises', async () => {
  const refused = await json('arrange random --robots 2');
  expect(refused).toMatchObject({ status: 2, error: expect.stringContaining('--robogram midpoint') });
  const flags = '--robots 2 --robogram midpoint';
  expect(await json(`arrange random ${flags}`)).toMatchObject({ status: 0, robots: 2 });
  expect((await gatherbot(`arrange random ${flags}`.split(' '))).stdout).toContain('It is bivalent.');
  expect(await json(`demo ${flags} --demon fsync --no-trace`)).toMatchObject({
    status: 0,
    outcome: 'gathered',
  });
});

test('a push, a stall and a death while arranging: the tour goes on with what four can form', async () => {
  const mishaps = '--mishap push@2 --mishap stall@11 --mishap die@40';
  const result = await json(`demo --bodies --robots 5 --demon fsync --no-trace ${mishaps}`);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/pushed[^]*stalled/) });
  expect(result.gatherings.at(-1).dropped).toHaveLength(1);
  expect(result.skipped.map(({ layout }) => layout)).toEqual(expect.arrayContaining(['Ic', 'Sc', 'Gd']));
});

test("a demo's closing lines name who is missing", async () => {
  const words = 'demo random --repeat 2 --bodies --robots 5 --demon fsync --no-trace --mishap die@2';
  const { stdout } = await gatherbot(words.split(' '));
  expect(stdout).toMatch(
    /2 of 2 runs gathered, 2 of them only in part\.\nMissing from a run or more: \w+\.\n$/,
  );
});

test.each([
  ['line line --max-rounds 1 --demon round-robin', /^undefined/, 2],
  [
    'random --repeat 9 --bodies --tracker none --odometry-error 0.004 --mismatch 0.004 --robots 4',
    /odometry/i,
  ],
  [
    'Gd --repeat 9 --bodies --tracker none --odometry-error 0 --placement-error 0,0 --mismatch 0.05',
    /touched|edge/,
  ],
])('demo %s exits 1', async (words, reason, count) => {
  const { status, outcome, message, gatherings } = await json(`demo ${words} --no-trace`);
  expect([status, outcome, String(message)]).toEqual([1, 'failed', expect.stringMatching(reason)]);
  if (count) expect(gatherings).toHaveLength(count);
});

test('Ctrl-C ends a demo, and says what was gathered', async () => {
  const { child, done } = startGatherbot(['demo', '--repeat', '1000', '--no-trace']);
  child.stdout.on('data', (text) => text.includes('=== 2 of') && child.kill('SIGINT'));
  expect(await done).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/runs? gathered.\nStopped.\n$/),
  });
});

test('arrange takes a cluster apart, and builds towers', async () => {
  const layout = await json('examples Ic --robots 7 --seed 3');
  const result = await json('arrange Ic --from Gathered --bodies --robots 7 --seed 3');
  expect(result).toMatchObject({ status: 0, outcome: 'arranged', phase: 'Ic' });
  expect(result.positions.toSorted()).toEqual(layout.robots.map(({ x, y }) => [x, y]).toSorted());
});

/** Keeps pace with the wall. Node's own timers come late and in bunches, which no stepper can follow. */
function pacedClock() {
  const clock = new VirtualClock();
  clock.speed = 1;
  const beat = () => clock.after(5, beat);
  beat();
  void clock.drive(new Promise((resolve) => onTestFinished(resolve)));
  return clock;
}

programTest('dbus-daemon')(
  'over Bluetooth, run drives to its layout first, and the next run asks',
  async () => {
    const stepper = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D29' } };
    const [{ wheels }] = parseConfig(JSON.stringify({ robots: [{ name: 'ada', ...stepper }] })).robots;
    const [bluez, cwd, robots] = [await startBluez(), scratch(), []];
    const clock = pacedClock();
    const world = new World({ clock, seed: 1, tableMm: [1500, 1000], robotDiameterMm: 70 });
    for (const [xMm, yMm] of [
      [200, 200],
      [500, 200],
      [200, 440],
    ]) {
      const body = world.add(wheels, [xMm, yMm, 0], { mismatch: 0.001 });
      const files = filesOfImage(imageFor(stepper), bluez.nextAddress);
      const { address } = bluez.add(
        await virtualBoard({ clock, files, onPin: (...write) => body.write(...write) }),
      );
      robots.push({ name: `r${robots.length}`, address, ...stepper, start: { xMm, yMm } });
    }
    writeFileSync(join(cwd, 'flash.config.json'), JSON.stringify({ robots }));
    writeFileSync(join(cwd, 'near.csv'), 'x,y\n540,200\n240,440\n240,200\n');
    mkdirSync(join(cwd, '.gatherbot'));
    writeFileSync(join(cwd, '.gatherbot/fleet.key'), KEY, { mode: 0o600 });
    const options = { cwd, env: bluez.env };

    const result = await json('run near.csv --fleet ble --demon fsync --trace t.jsonl', options);
    expect(result, result.stderr).toMatchObject({ status: 0, point: [240, 200], phases: ['Sc'] });
    const header = JSON.parse(readFileSync(join(cwd, 't.jsonl'), 'utf8').split('\n')[0]);
    expect(header.robots).toEqual([
      [240, 200],
      [540, 200],
      [240, 440],
    ]);
    expect(Math.max(...world.poses().map((pose) => distance(pose, result.point)))).toBeLessThan(180);
    expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
    const next = await json('run --fleet ble', options);
    expect(next).toMatchObject({ status: 2, error: expect.stringContaining('--standing left') });
  },
);

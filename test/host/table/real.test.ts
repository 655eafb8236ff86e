import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { VirtualBoard } from '../../../host/simulator/board/virtual/board.js';
import { parseConfig } from '../../../host/files/config/config.js';
import { poseStoreOf } from '../../../host/files/config/stops.js';
import { Show } from '../../../host/run/fleet-session.js';
import { scratch } from '../../support/cli.js';
import { imageOf } from '../../../host/boards/flash/image.js';
import { fleetOn } from '../../../host/fleet/ble.js';
import { namedDemon } from '../../../host/model/demons/named.js';
import { Execution } from '../../../host/model/execution.js';
import { seededRandom } from '../../../host/model/random.js';
import { World } from '../../../host/simulator/physics/world.js';
import { SimulatedRadio } from '../../../host/simulator/radio/simulated.js';
import { VirtualClock } from '../../../host/system/virtual-clock.js';
import { filesOfImage } from '../../support/boards.js';
import { distance } from '../../../host/model/geometry.js';
import { withLoneWheels } from '../../../host/fleet/lone-wheels.js';
import { fleetFrom } from '../../../host/cli/flags/fleet.js';

const KEY = 'ab'.repeat(32);
const STARTS = [
  [200, 200, 0],
  [600, 200, Math.PI / 2],
  [200, 500, Math.PI],
];
const STEPPER = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D29' } };
const SERVO = { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } };
const DC = { drive: 'dc', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'] } };

const typed = (robot, i) => {
  const [xMm, yMm, headingRad] = STARTS[i];
  return { ...robot, start: { xMm, yMm, headingDeg: (headingRad * 180) / Math.PI } };
};

/** The fleet that `--fleet ble` makes of a configuration, with simulated bodies on its boards' pins. */
async function bleTable(entries, options = {}, mismatch = 0.001) {
  const robots = entries.map((entry, i) => ({ name: `r${i}`, address: `c0:00:00:00:00:0${i}`, ...entry }));
  const config = parseConfig(JSON.stringify({ robots }));
  const [clock, random] = [new VirtualClock(), seededRandom(1)];
  const world = new World({ clock, seed: 1, tableMm: [1500, 1000], robotDiameterMm: 70 });
  const boards = config.robots.map((robot, i) => {
    const body = robot.wheels && world.add(robot.wheels, STARTS[i], { mismatch });
    const files = filesOfImage(imageOf(robot, KEY), robot.address);
    return new VirtualBoard({ clock, random, files, onPin: (...write) => body?.write(...write) });
  });
  await Promise.all(boards.map((board) => board.powerOn()));
  const stops = poseStoreOf({ path: join(scratch(), 'flash.config.json') });
  const openRadio = () => {
    const simulated = new SimulatedRadio(boards, { clock, random });
    return { connect: (address) => simulated.connect(address.at(-1)), close: () => simulated.close() };
  };
  /** As calibrate and doctor take one robot. */
  const alone = (index, use) => {
    const robot = config.robots[index];
    const withConnection = { radio: openRadio(), clock, config, key: KEY, stops, robot, spec: robot.wheels };
    return clock.drive(withLoneWheels({ ...withConnection, interrupted: new Promise(() => {}) }, use));
  };
  /** A later command on the same robots. */
  const again = async (flags) => {
    const radio = openRadio();
    const description = fleetFrom({ ...flags, fleet: 'ble' });
    const fleet = await fleetOn({ radio, config, key: KEY, stops }, description, { ...flags, clock });
    onTestFinished(() => fleet.close());
    return { fleet, world, clock, stops, again, alone };
  };
  return again(options);
}

async function gather({ fleet, world }) {
  const events = [];
  const demon = namedDemon('fsync', { seed: 1 });
  const end = await new Execution({ fleet, demon, onEvent: (event) => events.push(event) }).run();
  expect(end).toMatchObject({ outcome: 'gathered', point: [200, 200] });
  expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
  expect(Math.max(...world.poses().map((pose) => distance(pose, end.point)))).toBeLessThan(130);
  expect(events.filter((event) => event.truth || event.type === 'disturbance')).toEqual([]);
  return events;
}

/** Sends `poses()` ten times a second, and holds the clock until the feed has had each frame. */
async function track({ fleet, clock }, poses) {
  const socket = new WebSocket(fleet.trackerUrl);
  const closed = once(socket, 'close');
  await once(socket, 'open');
  const send = () => {
    if (socket.readyState !== WebSocket.OPEN) return;
    const robots = poses().map(([xMm, yMm, rad], i) => ({
      name: `r${i}`,
      xMm,
      yMm,
      headingDeg: (rad * 180) / Math.PI,
    }));
    socket.send(JSON.stringify({ robots }));
    socket.ping();
    clock.hold(Promise.race([new Promise((resolve) => socket.once('pong', resolve)), closed]));
    clock.after(100, send);
  };
  send();
}

test('boards with steppers gather on odometry from their typed starts', async () => {
  const table = await bleTable([STEPPER, STEPPER, STEPPER].map(typed));
  expect(table.fleet.bodies.physical).toBe(true);
  await gather(table);
});

test('with the feed no start is typed, and drives may be mixed', async () => {
  const table = await bleTable([STEPPER, SERVO, DC], { tracker: 'feed', trackerPort: 0 }, 0.03);
  await track(table, () => table.world.poses());
  const [header] = await gather(table);
  expect(header.robots).toEqual(STARTS.map((start) => start.slice(0, 2)));
});

test('a run can start without a robot that the tracker has never seen, with a warning', async () => {
  const table = await bleTable([DC, DC, DC], { tracker: 'feed', trackerPort: 0 });
  await track(table, () => STARTS.slice(0, 2));
  const notices = [];
  await table.fleet.open(({ text }) => {
    if (text) notices.push(text);
    if (text?.includes('cannot see r2')) table.fleet.goOnWithoutCovered();
  });
  expect(notices.slice(-2)).toEqual([
    expect.stringMatching(/r2 has never been seen/),
    'The rest go on without r2.',
  ]);
  expect((await table.fleet.census()).changes).toMatchObject([{ type: 'dropped', robot: 2 }]);
});

test('robots that the tracker finds overlapping are refused', async () => {
  const table = await bleTable([DC, DC, DC], { tracker: 'feed', trackerPort: 0 });
  await track(table, () => [STARTS[0], [230, 200, 0], STARTS[2]]);
  await expect(table.fleet.open(() => {})).rejects.toThrow('r0 and r1 overlap');
});

test('stop ends the wait for the first poses', async () => {
  const { fleet } = await bleTable([DC, DC, DC], { tracker: 'feed', trackerPort: 0 });
  const opened = fleet.open(({ text }) => text?.startsWith('No poses') && void fleet.stop());
  await expect(opened).rejects.toThrow('Stopped');
});

test.each([
  [[DC, DC, DC], {}, /r0 has no start.*--tracker/],
  [[DC, {}, DC].map(typed), {}, /r1 has no drive/],
  [[DC, DC, DC], { tracker: 'simulated' }, /need a real tracker/],
  [[DC, DC, DC].map(typed), { mismatch: 0.1 }, /--mismatch is for simulated/],
])('a real table that cannot work is refused (%#)', async (robots, options, reason) => {
  await expect(bleTable(robots, options)).rejects.toThrow(reason);
});

const PLACES = [
  [400, 250],
  [700, 250],
  [550, 520],
];

async function arrange({ fleet, show = new Show(fleet) }) {
  await show.open();
  await show.arrange({ robots: PLACES, names: [], cellMm: 1 });
  await fleet.close();
  return show.positions;
}

async function firstCensus({ fleet }) {
  await fleet.open(() => {});
  const census = await fleet.census();
  await fleet.close();
  return census;
}

test('odometry goes on from where the robots stopped, with their drift, once the user says that they were left', async () => {
  const table = await bleTable([STEPPER, STEPPER, STEPPER].map(typed));
  const margins = ({ fleet }) => fleet.robots.map((tableRobot) => tableRobot.marginMm());
  const [fresh, positions] = [margins(table), await arrange(table)];
  await expect(table.again({})).rejects.toThrow(
    /stopped away from their starts.*up to \d\d mm.*--standing left/,
  );

  const left = await table.again({ standing: 'left' });
  expect(margins(left)).toEqual(margins(table));
  expect(margins(left)[0]).toBeGreaterThan(fresh[0] + 5);
  left.fleet.robots.forEach(({ at }, i) => expect(distance(at, table.world.poses()[i])).toBeLessThan(5));
  expect(await firstCensus(left)).toEqual({ positions, changes: [] });

  const back = await table.again({ standing: 'starts' });
  expect(margins(back)).toEqual(fresh);
  expect((await firstCensus(back)).positions).toEqual(STARTS.map((start) => start.slice(0, 2)));
  expect(table.stops.read()).toBeUndefined();
});

test('a command that dies on the move leaves robots that must be put back, and one that is stopped does not', async () => {
  const { fleet, clock, stops, again, world } = await bleTable([STEPPER, STEPPER, STEPPER].map(typed));
  const show = new Show(fleet);
  let midway;
  clock.after(2500, () => {
    midway = stops.read();
    void show.stop();
  });
  await arrange({ fleet, show });
  expect(stops.read().map(({ pose }, i) => distance(pose, world.poses()[i]) < 3)).toEqual([true, true, true]);
  expect(distance(world.poses()[0], STARTS[0])).toBeGreaterThan(20);
  stops.write(midway);
  await expect(again({ standing: 'left' })).rejects.toThrow(/not known where r0, r1, r2.*--standing starts/);
});

test('a robot that is driven alone loses its stop before it moves, and the others keep theirs', async () => {
  const table = await bleTable([STEPPER, STEPPER, STEPPER].map(typed));
  const known = async () => table.stops.read()?.map(({ name }) => name);
  expect(await table.alone(1, known)).toBeUndefined();
  await arrange(table);
  expect(await table.alone(1, known)).toEqual(['r0', 'r2']);
  await expect(table.again({ standing: 'left' })).rejects.toThrow(/not known where r1 last stopped/);
});

test('under a tracker, robots that were arranged keep their exact cells in the next command, unless moved', async () => {
  const flags = { tracker: 'feed', trackerPort: 0 };
  const table = await bleTable([STEPPER, STEPPER, STEPPER], flags);
  await track(table, () => table.world.poses());
  const positions = await arrange(table);
  const next = await table.again(flags);
  await track(next, () => [
    ...table.world
      .poses()
      .slice(0, 2)
      .map(([x, y, rad]) => [x + 4, y, rad]),
    [900, 800, 0],
  ]);
  expect((await firstCensus(next)).positions).toEqual([positions[0], positions[1], [900, 800]]);
});

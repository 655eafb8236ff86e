import { expect, onTestFinished, test } from 'vitest';
import { withLoneWheels } from '../../../host/fleet/lone-wheels.js';
import { namedDemon } from '../../../host/model/demons/named.js';
import { Execution } from '../../../host/model/execution.js';
import { distance } from '../../../host/model/geometry.js';
import { complaintOf, sessionOfFlags } from '../../support/fleet.js';
import { configOf, realBoards, startOf, STEPPER, track } from '../../support/real-boards.js';

const STARTS = [
  [200, 200, 0],
  [600, 200, Math.PI / 2],
  [200, 500, Math.PI],
];
const SERVO = { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } };
const DC = { drive: 'dc', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'] } };

const typed = (robot, i) => ({ ...robot, start: startOf(STARTS[i]) });

/** The fleet that `--fleet ble` makes of a configuration, with simulated bodies on its boards' pins. */
async function bleTable(entries, options = {}, mismatch = 0.001) {
  const { config, clock, world, stops, env } = await realBoards(configOf(entries), {
    poses: STARTS,
    mismatch,
  });
  /** As calibrate and doctor take one robot. */
  const alone = async (index, use) => {
    const robot = config.robots[index];
    const lone = {
      ...(await env.openBoards()),
      robot,
      spec: robot.wheels,
      interrupted: new Promise(() => {}),
    };
    return clock.drive(withLoneWheels(lone, use));
  };
  /** A later command on the same robots. */
  const again = async (flags) => {
    const session = await sessionOfFlags({ ...flags, fleet: 'ble' }, env);
    onTestFinished(() => session.close());
    return { session, fleet: session.fleet, world, clock, stops, again, alone };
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

test('on a real table too, the self-check finds which robot the tracker means, and which way it faces', async () => {
  const table = await bleTable([STEPPER, SERVO, DC], { tracker: 'feed', trackerPort: 0 }, 0.03);
  await track(table, () =>
    table.world
      .poses()
      .map(([x, y, rad], i) => [x, y, rad + i])
      .reverse(),
  );
  const events = await gather(table);
  expect(events[0].robots).toEqual(STARTS.map((start) => start.slice(0, 2)));
  expect(events.map(({ text }) => text)).toContain('r0 carries the marker of r2. That is allowed for.');
});

test('the self-check takes frames that are split over several clients', async () => {
  const table = await bleTable([DC, DC, DC], { tracker: 'feed', trackerPort: 0 });
  for (const shown of [0, 1, 2])
    await track(table, () => table.world.poses().map((pose, i) => i === shown && pose));
  await gather(table);
});

test('a run can start without a robot that the tracker has never seen, with a warning', async () => {
  const table = await bleTable([DC, DC, DC], { tracker: 'feed', trackerPort: 0 });
  await track(table, () => table.world.poses().slice(0, 2));
  const notices = [];
  await table.fleet.open(({ text }) => {
    if (text) notices.push(text);
    if (text?.includes('cannot see r2')) table.fleet.goOnWithoutCovered();
  });
  expect(notices.slice(-3)).toEqual([
    expect.stringMatching(/r2 has never been seen/),
    'The rest go on without r2.',
    expect.stringMatching(/^Checking r0, r1 with/),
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
  [[{}, {}, {}], { tracker: 'feed' }, /names no robot with motors.*--tracker/],
  [[DC, DC, DC], { tracker: 'simulated' }, /need a real tracker/],
  [[DC, DC, DC].map(typed), { mismatch: 0.1 }, /--mismatch is for simulated/],
])('a real table that cannot work is refused (%#)', async (robots, options, reason) => {
  expect(await complaintOf(() => bleTable(robots, options))).toMatch(reason);
});

const PLACES = [
  [400, 250],
  [700, 250],
  [550, 520],
];

async function arrange({ fleet, session }) {
  await session.arrange({ robots: PLACES, names: [], cellMm: 1 });
  await fleet.close();
  return session.positions;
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
  const { session, fleet, clock, stops, again, world } = await bleTable(
    [STEPPER, STEPPER, STEPPER].map(typed),
  );
  let midway;
  clock.after(2500, () => {
    midway = stops.read();
    void session.stop();
  });
  await arrange({ fleet, session });
  expect(stops.read().map(({ pose }, i) => distance(pose, world.poses()[i]) < 3)).toEqual([true, true, true]);
  expect(distance(world.poses()[0], STARTS[0])).toBeGreaterThan(20);
  stops.write(midway);
  expect(await complaintOf(() => again({ standing: 'left' }))).toMatch(
    /not known where r0, r1, r2.*--standing starts/,
  );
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
  table.world.bodies[2].push([900, 800, 0]);
  await track(next, () => table.world.poses().map(([x, y, rad], i) => [i < 2 ? x + 4 : x, y, rad]));
  expect((await firstCensus(next)).positions).toEqual([positions[0], positions[1], [900, 800]]);
});

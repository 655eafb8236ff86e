import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { distance } from '../../../host/model/geometry.js';
import { seededRandom } from '../../../host/model/random.js';
import { SimulatedHand } from '../../../host/simulator/table/hand.js';
import { sleep } from '../../../host/system/clock.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { complaintOf, sessionOfFlags } from '../../support/fleet.js';
import { configOf, realBoards, startOf, STEPPER, track } from '../../support/real-boards.js';
import { inARow, openSession } from '../../support/session.js';
import { CLEAN, layoutOf, randomStart, runTable } from '../../support/table.js';

const TRACKERS = ['simulated', 'none'];
/** Scalene: r1 and r2 go to r0. */
const START = [
  [400, 400],
  [1100, 400],
  [400, 800],
];
const ofType = (events, wanted) => events.filter(({ type }) => type === wanted);

/** A first round in which the test is the person. It returns once the movers have been called. */
async function byHand(flags = {}, start = START) {
  const { session, fleet } = await openSession({ drive: 'hand', layout: layoutOf(start), ...flags });
  onTestFinished(() => session.close());
  fleet.simulation.hand.read = () => {};
  const { clock, world } = fleet.simulation;
  const events = [];
  let onCall;
  const called = new Promise((resolve) => (onCall = resolve));
  const onEvent = (event) => {
    if (event.type !== 'poses') events.push(event);
    if (event.type === 'carry') onCall();
  };
  const execution = session.start({ choices: { demon: 'fsync', seed: 1 }, onEvent });
  await execution.open();
  const round = execution.step();
  round.catch(() => {}); // A test that cares awaits it.
  const wait = (ms) => clock.drive(sleep(clock, ms));
  await called;
  await wait(5000);
  const berth = (robot) => ofType(events, 'carry').findLast((event) => event.robot === robot).toMm;
  return {
    ...{ session, fleet, world, events, execution, round, wait, berth },
    put: (robot, [xMm, yMm] = berth(robot), offMm = 0) => world.bodies[robot].push([xMm + offMm, yMm, 1]),
    press: (robot) => fleet.boards.boards[robot].pressButton(),
    lit: () => [...world.bodies.keys()].filter((robot) => world.bodies[robot].lit.has('LED2')),
    arrived: () =>
      ofType(events, 'carried').flatMap(({ robot, outcome }) => (outcome === 'arrived' ? robot : [])),
    notices: () => ofType(events, 'notice').map(({ text }) => text),
  };
}

describe.each(TRACKERS)('the simulated hand, with the tracker %s', (tracker) => {
  test.each([1, 2, 3])('gathers with no contact and no disturbance, seed %i', async (seed) => {
    const options = { seed, tracker, drive: 'hand', demon: 'random', loss: 0.1, maxLinks: 2 };
    const run = await runTable(randomStart(seed, 3, 7, { drive: 'hand' }), options);
    expect(run).toMatchObject({ ...CLEAN, changes: [] });
    expect(run.clusterRatio).toBeLessThan(1.5);
  });

  test('goes on a tour', async () => {
    for await (const run of inARow(4, { robots: 5, drive: 'hand', tracker }))
      expect(run).toMatchObject({ ...CLEAN, phase: run.layout, upsets: 0 });
  });

  test("carries a card aside when two lie on each other's places", async () => {
    const [from, to] = [
      [
        [700, 410],
        [700, 590],
        [200, 200],
      ],
      [
        [610, 500],
        [790, 500],
        [200, 200],
      ],
    ];
    const { session, fleet, intervals } = await openSession({
      drive: 'hand',
      tracker,
      layout: layoutOf(from),
    });
    await session.arrange(layoutOf(to)).finally(() => session.close());
    expect(ofType(intervals, 'carry')).toHaveLength(3);
    for (const [robot, pose] of fleet.world.poses().entries())
      expect(distance(pose, session.positions[robot])).toBeLessThan(22);
  });

  test('goes on after a halt with a card in the air', async () => {
    const { session, fleet } = await openSession({ drive: 'hand', tracker, layout: layoutOf(START) });
    onTestFinished(() => session.close());
    let halts = 0;
    const onEvent = (event) => {
      if (event.type === 'round') fleet.resume();
      else if (halts === 0 && fleet.world.bodies.some(({ lifted }) => lifted) && ++halts) void fleet.halt();
    };
    const { outcome } = await session.start({ choices: { demon: 'fsync', seed: 1 }, onEvent }).run();
    expect({ halts, outcome, ...fleet.world.verdict() }).toMatchObject({ halts: 1, ...CLEAN });
  });

  test('lights the movers on one link for 11 minutes, and a stop puts them out', async () => {
    const { wait, lit, events, session, round } = await byHand({ tracker, maxLinks: 1 });
    for (let i = 0; i < 11; i++) {
      expect(lit()).toEqual([1, 2]);
      await wait(60_123);
    }
    expect(events.map(({ type }) => type)).toEqual(['header', 'carry', 'carry']);
    await Promise.all([session.stop(), round]);
    expect(lit()).toEqual([]);
  });

  test('gets over a lost link and a reboot', async () => {
    const { fleet, wait, lit, put, press, round, events } = await byHand({ tracker });
    fleet.boards.radio.cut(1);
    fleet.boards.boards[2].powerOff();
    await wait(120_000);
    expect(lit()).toEqual([1]);
    await fleet.boards.boards[2].powerOn();
    await wait(20_000);
    expect(lit()).toEqual([1, 2]);
    for (const act of [put, press]) act(1);
    fleet.boards.radio.restore(1);
    await wait(10_000);
    for (const act of [put, press]) act(2);
    await round;
    expect(ofType(events, 'round')[0].positions).toEqual([START[0], START[0], START[0]]);
    expect(ofType(events, 'dropped')).toEqual([]);
  });
});

describe('with a tracker', () => {
  test('a card arrives within the tolerance, whatever its button says, and gets a hint outside it', async () => {
    const { wait, put, press, lit, arrived, notices, berth } = await byHand();
    put(1, berth(1), 17);
    put(2, berth(2), 40);
    press(2);
    await wait(5000);
    expect([arrived(), lit()]).toEqual([[1], [2]]);
    expect(notices()).toEqual([
      expect.stringMatching(/^r2 is not in its berth yet. Move it (39|4[01]) mm left/),
    ]);
  });

  test('a card in the wrong place is a disturbance only once it stays there', async () => {
    const { wait, put, lit, round, events } = await byHand();
    put(1);
    put(2, [900, 800]);
    await wait(18_000);
    expect(lit()).toEqual([2]);
    await round;
    const [disturbance, ...more] = ofType(events, 'disturbance');
    expect([disturbance, more]).toMatchObject([{ robot: 2, cause: 'put down outside its berth' }, []]);
    expect(distance(disturbance.at, [900, 800])).toBeLessThan(3);
  });

  test('a wrong card that is moved is a disturbance, and the berth that it covers is given up', async () => {
    const { wait, put, berth, round, events, world } = await byHand();
    const first = berth(1);
    put(0, first);
    await wait(3000);
    expect(distance(berth(1), first)).toBeGreaterThan(170);
    for (const robot of [1, 2]) put(robot);
    await round;
    expect(ofType(events, 'disturbance')).toMatchObject([{ robot: 0, cause: 'pushed' }]);
    expect(world.verdict().contacts).toBe(0);
  });

  test.each([
    [-14, []],
    [-30, [{ robot: 1, cause: 'pushed' }]],
  ])('a card that arrives 14 mm off its berth, and is then put %d mm off', async (offMm, disturbances) => {
    const { wait, put, berth, round, events, fleet } = await byHand();
    const [xMm, yMm] = berth(1);
    put(1, [xMm, yMm + 14]);
    put(2);
    await round;
    put(1, [xMm, yMm + offMm]);
    await wait(3000);
    expect([...ofType(events, 'disturbance'), ...(await fleet.census()).changes]).toMatchObject(disturbances);
  });

  test('a marker that is covered for 11 minutes is no fault', async () => {
    const { wait, put, world, round, events } = await byHand();
    world.bodies[0].lifted = true;
    for (const robot of [1, 2]) put(robot);
    await wait(660_000);
    world.bodies[0].lifted = false;
    await round;
    expect([...ofType(events, 'disturbance'), ...ofType(events, 'dropped')]).toEqual([]);
    expect(ofType(events, 'round')[0].positions).toEqual([START[0], START[0], START[0]]);
  });
});

describe('with no tracker', () => {
  test("only a mover's own button says that it has arrived", async () => {
    const { wait, press, lit, arrived } = await byHand({ tracker: 'none' });
    for (const robot of [0, 2]) press(robot);
    expect(lit()).toEqual([1]);
    await wait(2000);
    expect(arrived()).toEqual([2]);
  });

  test('a board that never answers again is dropped in the end', async () => {
    const mishap = [{ kind: 'die', atMs: 1000, robot: 'r1' }];
    const run = await runTable([...START, [600, 560]], { drive: 'hand', tracker: 'none', mishap });
    expect(run).toMatchObject({ ...CLEAN, changes: [{ type: 'dropped', robot: 1 }] });
  });
});

describe('real boards', () => {
  const HAND = { drive: 'hand' };

  /** `touches` counts the moments at which a motor ran while the hand was over the table. */
  async function open(entries, starts, flags = {}) {
    const real = await realBoards(configOf(entries), { poses: starts.map((at) => [...at, 0]) });
    const { clock, world, boards } = real;
    const session = await sessionOfFlags({ fleet: 'ble', ...flags }, real.env);
    onTestFinished(() => session.close());
    const floor = { table: { least: [0, 0], most: [1500, 1000] }, diameterMm: 130 };
    const pressButton = (robot) => boards[robot].pressButton();
    const hand = new SimulatedHand({ clock, world, floor, pressButton, random: seededRandom(1) });
    const seen = { driving: 0, touches: 0, carries: 0 };
    const onEvent = (event) => {
      hand.read(event);
      const isDriving = world.bodies.some(({ powered }) => powered);
      seen.driving += Number(isDriving);
      seen.touches += Number(isDriving && hand.isOverTable);
      seen.carries += Number(event.type === 'carry');
    };
    session.listener = onEvent;
    const poses = () => hand.obscure({ poses: world.poses() }).poses;
    if (flags.tracker) await track({ fleet: session.fleet, clock }, poses);
    const gather = () => session.start({ choices: { demon: 'fsync', seed: 1 }, onEvent }).run();
    return { session, world, seen, gather };
  }

  test('with no tracker and no starts are first asked for, and then gather', async () => {
    const { world, gather } = await open(
      [HAND, HAND, HAND],
      [
        [80, 80],
        [250, 80],
        [1400, 80],
      ],
    );
    const { outcome, point } = await gather();
    expect({ outcome, ...world.verdict() }).toMatchObject(CLEAN);
    for (const pose of world.poses()) expect(distance(pose, point)).toBeLessThan(220);
  });

  test.each([{}, { tracker: 'feed', trackerPort: 0 }])(
    'mix with driven robots, which never drive under a hand: %o',
    async (flags) => {
      const starts = [...START, [900, 750], [700, 200]];
      const entries = [HAND, STEPPER, HAND, STEPPER, HAND].map((entry, i) => ({
        ...entry,
        start: startOf(starts[i]),
      }));
      const { session, world, seen, gather } = await open(entries, starts, flags);
      for (const layout of flags.tracker ? ['Gd', 'Sd', 'Ic'] : ['Gd']) {
        await session.arrange(layout);
        for (const [robot, pose] of world.poses().entries())
          expect(distance(pose, session.positions[robot])).toBeLessThan(layout === 'Gd' ? 40 : 400);
        expect({ ...(await gather()), ...world.verdict() }).toMatchObject(CLEAN);
      }
      expect(seen.touches).toBe(0);
      expect(Math.min(seen.driving, seen.carries)).toBeGreaterThan(2);
    },
    60_000,
  );

  test('have flat markers, bodies as wide as their cards, and no pins', async () => {
    expect(configOf([HAND])).toMatchObject({
      robotDiameterMm: 130,
      robots: [{ drive: 'hand', markerHeightMm: 0 }],
    });
    expect(await complaintOf(() => configOf([{ ...STEPPER, ...HAND }]))).toMatch(
      /carried by hand has no pins/,
    );
  });
});

test('the terminal says where to carry each board, and the trace replays', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'start.csv'), `x,y\n${START.join('\n')}\n`);
  const flags = '--bodies --drive hand --tracker none --demon fsync --trace t.jsonl'.split(' ');
  const { stdout } = await gatherbot(['run', 'start.csv', ...flags], { cwd });
  expect(stdout).toMatch(/> Carry r1 \d+ mm left.*, to \(\d+, \d+\) mm, and press its button\./);
  expect(stdout).toMatch(/r1 has arrived\.[^]*Gathered at \(400, 400\) mm/);
  expect(await gatherbot(['replay', 't.jsonl'], { cwd })).toMatchObject({ status: 0 });
});

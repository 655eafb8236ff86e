import { expect, onTestFinished, test } from 'vitest';
import { distance, toRadians, wrapRad } from '../../../../host/model/geometry.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { fleetOfFlags, sessionOfFlags } from '../../../support/fleet.js';
import { track } from '../../../support/real-boards.js';
import { CLEAN, layoutOf, noticesOf, randomStart } from '../../../support/table.js';
import { FAULTS, runWith } from './faults.js';

const SPOTS = [
  [300, 300],
  [600, 300],
  [300, 600],
  [700, 700],
];

/** Opens a fleet, which checks itself, after `prepare` has done its worst. */
async function checked(spots, options, prepare) {
  const fleet = await fleetOfFlags({ bodies: true, layout: layoutOf(spots), ...options });
  onTestFinished(() => fleet.close());
  const notices = [];
  let furthestMm = 0;
  prepare?.(fleet);
  await fleet.open(({ text, truth }) => {
    if (text) notices.push(text);
    if (truth) furthestMm = Math.max(furthestMm, ...truth.map((pose, i) => distance(pose, spots[i])));
  });
  const { changes } = await fleet.census();
  await fleet.move([]);
  return { fleet, changes, notices, furthestMm, ...fleet.world.verdict() };
}

function expectTruePoses({ robots, world }) {
  world.poses().forEach((pose, i) => {
    expect(distance(robots[i].pose, pose)).toBeLessThan(5);
    expect(Math.abs(wrapRad(robots[i].pose[2] - pose[2]))).toBeLessThan(0.3);
  });
}

test.each(FAULTS)('%s is found at the start', async (kind, layout, check) =>
  check(await runWith(layout, [[kind, 0]])),
);

test('eight sound robots are checked in under 15 s, with small moves and no remark', async () => {
  const { fleet, furthestMm, ...rest } = await checked(randomStart(5, 8, 8, { gapMm: 12 }), {
    loss: 0.1,
    maxLinks: 5,
  });
  expect(rest).toMatchObject({ changes: [], notices: [], contacts: 0, offTable: 0 });
  expect(fleet.simulation.openedAtMs).toBeLessThan(15_000);
  expect(furthestMm).toBeGreaterThan(10);
  expect(furthestMm).toBeLessThan(35);
});

test('any disc may lie on any robot, any way round', async () => {
  const { fleet, changes, notices } = await checked(SPOTS, {}, ({ simulation: { markers } }) => {
    markers.push(markers.shift());
    [90, -135, 0, 40].forEach((degrees, i) => (markers[i].turnRad = toRadians(degrees)));
  });
  expectTruePoses(fleet);
  expect(changes).toEqual([]);
  expect(notices).toContain('r3 carries the marker of r0. That is allowed for.');
  expect(notices).toContainEqual(
    expect.stringMatching(/on r0 is turned (8\d|9\d|100) degrees anticlockwise/),
  );
  expect(notices).toContainEqual(expect.stringMatching(/on r1 is turned 1[234]\d degrees clockwise/));
});

test.each([
  ['left', 0],
  ['right', 1],
])('a reversed %s motor is named, 5 mm from a corner', async (name, side) => {
  const run = await checked([[40, 40], ...SPOTS], {}, ({ world }) => {
    world.bodies[0].push([40, 40, (side * Math.PI) / 2]);
    world.bodies[0].reverse(side);
  });
  expect(run).toMatchObject({
    offTable: 0,
    changes: [{ robot: 0, cause: expect.stringContaining(`its ${name} motor`) }],
  });
});

test.each([8000, 12_000, 16_000, 20_000])(
  'a robot with a reversed motor that is switched on after %i ms stays on the table',
  async (atMs) => {
    for (const headingRad of [Math.PI / 2, -Math.PI / 2]) {
      const run = await checked([[300, 43], ...SPOTS.slice(1, 3)], {}, ({ world, simulation }) => {
        const [body] = world.bodies;
        body.push([300, 43, headingRad]);
        body.reverse(0);
        body.stalled = true;
        simulation.clock.after(atMs, () => (body.stalled = false));
      });
      expect(run).toMatchObject({ offTable: 0, changes: [{ cause: expect.stringMatching(/reversed/) }] });
    }
  },
);

test('a tired Cutebot that could move only by risking the edge is dropped, and room is asked for', async () => {
  const run = await checked([[300, 70], ...SPOTS.slice(2)], { drive: 'cutebot' }, ({ world }) =>
    world.bodies[0].supply(0.8),
  );
  expect(run).toMatchObject({ offTable: 0, changes: [{ cause: expect.stringMatching(/too little room/) }] });
});

test.each([290, 336, 413])(
  'a first step that noise misaims is not followed over the edge (seed %i)',
  async (seed) => {
    const run = await checked([[300, 40], ...SPOTS.slice(1, 3)], { seed, trackerNoise: 4 }, ({ world }) =>
      world.bodies[0].push([300, 40, Math.PI / 2 - 0.4]),
    );
    expect(run).toMatchObject({ offTable: 0, changes: [] });
  },
);

test('a wheel that does not turn is named', async () => {
  const { changes } = await checked(SPOTS, {}, ({ world: { bodies } }) => {
    const write = bodies[2].write.bind(bodies[2]);
    bodies[2].write = (pin, ...rest) => ['D30', 'D31'].includes(pin) || write(pin, ...rest);
  });
  expect(changes).toMatchObject([{ robot: 2, cause: expect.stringMatching(/right wheel hardly turns/) }]);
});

test('motors that are switched on late are asked about, and then pass', async () => {
  const run = await checked(SPOTS, {}, ({ world, simulation }) => {
    world.bodies[1].stalled = true;
    simulation.clock.after(20_000, () => (world.bodies[1].stalled = false));
  });
  expect(run).toMatchObject({
    changes: [],
    notices: [expect.stringMatching(/not see r1 move.*switched on/)],
  });
});

test('if every robot turns the wrong way, the tracker is suspected', async () => {
  const opened = checked(SPOTS, {}, ({ world }) => world.bodies.forEach((body) => body.crossPlugs()));
  await expect(opened).rejects.toThrow(/Every robot turns the wrong way.*mirrored.*anticlockwise/);
});

test.each([1200, 2600, 4000])(
  'markers that are swapped %i ms into the check start it again',
  async (atMs) => {
    const { fleet, changes } = await checked(SPOTS, {}, ({ simulation: { clock, markers } }) =>
      clock.after(atMs, () => markers.reverse()),
    );
    expectTruePoses(fleet);
    expect(changes).toEqual([]);
  },
);

test('a halt stops the check at once, and it is made before the robots next drive', async () => {
  let poweredAtHalt;
  const { fleet } = await checked(SPOTS, { drive: 'stepper' }, (opening) => {
    const { simulation, world } = opening;
    simulation.markers.reverse();
    simulation.clock.after(1000, () => {
      poweredAtHalt = world.bodies.some((body) => body.powered);
      void opening.halt();
    });
  });
  expect(poweredAtHalt).toBe(true);
  expect(fleet.simulation.openedAtMs).toBeLessThan(4500);
  expect(fleet.robots.map(({ wheels }) => wheels.rolledMm < 8)).toEqual([true, true, true, true]);
  fleet.resume();
  expect((await fleet.census()).changes).toEqual([]);
  expectTruePoses(fleet);
});

test('simulated bodies under an outside tracker stand still until they first set out', async () => {
  const clock = new VirtualClock();
  const options = { bodies: true, layout: layoutOf(SPOTS), tracker: 'feed', trackerPort: 0, clock };
  const fleet = await fleetOfFlags(options);
  onTestFinished(() => fleet.close());
  await track({ fleet, clock }, () => fleet.world.poses());
  await fleet.open(() => {});
  await fleet.census();
  expect(fleet.world.poses().map(([x, y]) => [x, y])).toEqual(SPOTS);
  await fleet.move([]);
  await fleet.census();
  expect(fleet.robots.map(({ poseGate }) => poseGate.isSuspect)).toEqual([false, false, false, false]);
});

test('the check is made once for all the runs of a session', async () => {
  const session = await sessionOfFlags({ bodies: true, layout: layoutOf(SPOTS.slice(0, 3)) });
  onTestFinished(() => session.close());
  await session.connect();
  let spins = 0;
  for (const { wheels } of session.fleet.robots) wheels.spin = () => spins++;
  expect(await session.start().run()).toMatchObject({ outcome: 'gathered' });
  await session.arrange(layoutOf(SPOTS.slice(1)));
  expect(spins).toBe(0);
});

test('a battery that drains on the way slows its robot, and drops nobody', async () => {
  const prepare = ({ simulation, world }) => {
    for (let step = 1; step <= 10; step++)
      simulation.afterOpening(700 * step, () => world.bodies[0].supply(1 - 0.025 * step));
  };
  const run = await runWith('longTrip', [], { prepare });
  expect(run).toMatchObject({ ...CLEAN, changes: [] });
  expect(noticesOf(run)[0]).toMatch(/^r0 is slow/);
});

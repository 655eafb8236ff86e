import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gatherbot, scratch } from '../../support/cli.js';
import { complaintOf, sessionOfFlags } from '../../support/fleet.js';
import { startOf, STEPPER } from '../../support/real-boards.js';
import { gatherOnce } from '../../support/session.js';
import { dashboardOf, pageOf } from '../dashboard/support.js';

const SERVO = { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } };
const DC = { board: 'mdbt42q', drive: 'dc', pins: { left: ['D14', 'D15'], right: ['D16', 'D17'] } };
const BACKWARDS = { trackMm: 64, fullSpeedMmPerS: [-150, 190] };
const ROBOTS = [
  { name: 'ada', ...STEPPER, start: startOf([200, 200, 1]) },
  { name: 'bo', ...SERVO, start: startOf([700, 200]) },
  { name: 'cy', ...DC, calibration: BACKWARDS, start: startOf([200, 500]) },
];

function configWith(robots = ROBOTS) {
  const path = join(scratch(), 'fleet.json');
  const table = { widthMm: 1000, heightMm: 800, cellMm: 2 };
  writeFileSync(path, JSON.stringify({ table, robotDiameterMm: 84, maxLinks: 2, robots }));
  return path;
}

async function rehearse(robots, flags = {}) {
  const session = await sessionOfFlags({ bodies: true, config: configWith(robots), ...flags });
  onTestFinished(() => session.close());
  return session;
}

test('a mixed fleet is simulated with its own drives, pins, sizes, table, links and starts', async () => {
  const session = await rehearse();
  const { fleet } = session;
  expect(fleet.world.poses()[0]).toEqual([200, 200, expect.closeTo(1)]);
  expect(fleet.robots.map(({ wheels }) => wheels.spec)).toMatchObject([
    { kind: 'stepper' },
    { kind: 'servo' },
    { kind: 'dc', pins: { right: [16, 17] }, ...BACKWARDS },
  ]);
  const { outcome, events } = await gatherOnce(session);
  expect(events[0]).toMatchObject({
    names: ['ada', 'bo', 'cy'],
    cellMm: 2,
    tableMm: [1000, 800],
    robotDiameterMm: 84,
  });
  expect(events[0].robots.map(String)).toEqual(['100,100', '350,100', '100,250']);
  expect({ outcome, ...fleet.world.verdict() }).toMatchObject({
    outcome: 'gathered',
    contacts: 0,
    offTable: 0,
  });
  expect(fleet.status().filter(({ link }) => link === 'connected').length).toBeLessThanOrEqual(2);
});

test('robots with no starts are strewn under a tracker, and refused on odometry as real ones are', async () => {
  const robots = ROBOTS.map((robot) => ({ ...robot, start: undefined }));
  expect(await gatherOnce(await rehearse(robots))).toMatchObject({ outcome: 'gathered' });
  expect(await complaintOf(() => rehearse(robots, { tracker: 'none' }))).toMatch(
    /ada has no start.*--tracker/,
  );
});

test.each([
  [ROBOTS, { drive: 'dc' }, /--drive does not go with --config/],
  [ROBOTS, { robots: 5 }, /has 3 robots, not 5/],
  [ROBOTS, { bodies: false }, /add --bodies/],
  [ROBOTS, { layout: 'ring' }, /ring has 8 robots, and the fleet has 3/],
  [[...ROBOTS, { name: 'di' }], {}, /di has no drive/],
  [[], {}, /has no robots/],
])('a rehearsal that cannot work is refused (%#)', async (robots, flags, reason) => {
  expect(await complaintOf(() => rehearse(robots, flags))).toMatch(reason);
});

test('given a layout, rehearsed robots drive there first, in the command and on the page', async () => {
  const [config, cwd] = [configWith(), scratch()];
  const run = await gatherbot(['run', 'Ec', '--bodies', '--config', config, '--trace', 't.jsonl'], { cwd });
  expect(run).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Arranging Ec[^]*round 1 +Ec/) });
  expect(JSON.parse(readFileSync(join(cwd, 't.jsonl'), 'utf8').split('\n')[0]).names).toEqual([
    'ada',
    'bo',
    'cy',
  ]);

  const page = await pageOf(await dashboardOf('Ec', { bodies: true, config }));
  expect(page.state).toMatchObject({ isMarked: true, source: 'Ec' });
  expect(page.recording.header.robots[0]).toEqual([100, 100]);
});

test('a config that is given as a layout says that its drives are not used', async () => {
  const { stderr } = await gatherbot(['run', configWith(), '--bodies', '--no-trace', '--max-rounds', '1']);
  expect(stderr).toMatch(/Only the starts of .*fleet\.json are used.*--config/);
});

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BOARD_KINDS } from '../../../../host/files/config/boards.js';
import {
  buildsIn,
  fleetBuildIn,
  standardBuild,
  standardPins,
  withFleetBuild,
  withRobotBuild,
} from '../../../../host/files/config/builds.js';
import { withBoard, withoutRobot } from '../../../../host/files/config/changes.js';
import { parseConfig } from '../../../../host/files/config/config.js';
import { DRIVES, FIRMWARE_KINDS } from '../../../../host/files/config/drives.js';
import { withValue } from '../../../../host/files/config/splice.js';
import { packagePath } from '../../../../host/system/paths.js';

const address = (n) => `c4:7f:51:0a:a0:0${n}`;
const CALIBRATION = { trackMm: 60, fullSpeedMmPerS: [150, 150] };

test('the standard pins are those of the guide', () => {
  const guide = readFileSync(packagePath('docs/guides/build-a-robot.md'), 'utf8');
  const rows = [...guide.matchAll(/^\| `([\w-]+)`[^|]*\| (D\d[^|]*) \| (D\d[^|]*) \|$/gm)];
  const written = (drive, board) =>
    Object.values(standardPins({ drive, board }))
      .filter(Boolean)
      .map((pins) => [pins].flat().join(', '))
      .join('; ');
  const wired = Object.keys(DRIVES).filter((kind) => DRIVES[kind].wiring);
  expect(rows.map((row) => row.slice(1))).toEqual(
    wired.map((drive) => [drive, written(drive, 'puckjs'), written(drive, 'mdbt42q')]),
  );
});

test('any standard build follows any other, with nothing to refuse or to warn of', () => {
  const builds = FIRMWARE_KINDS.flatMap((drive) => BOARD_KINDS.map((board) => standardBuild(drive, board)));
  for (const [i, first] of builds.entries()) {
    const second = builds[(5 * i + 7) % builds.length];
    const text = withFleetBuild('{"robots": [{"name": "a"}, {"name": "b"}]}', first);
    const all = withFleetBuild(text, second);
    expect([parseConfig(all).notes, fleetBuildIn(all)]).toEqual([[], second]);
    const one = withRobotBuild(text, 1, second);
    expect([parseConfig(one).notes, buildsIn(one).map(({ build }) => build)]).toEqual([[], [first, second]]);
  }
});

test('a count of pins is offered only where the board has them', () => {
  const stepper = standardBuild('stepper', 'mdbt42q');
  expect(standardPins({ ...stepper, board: 'puckjs' }, 4)).toBeUndefined();
  expect(standardPins(stepper, 2)).toEqual({ left: ['D3', 'D4'], right: ['D5', 'D7'], enable: 'D11' });
});

test("new pins for the fleet spare a robot's board, own pins and calibration, and a new drive only its board", () => {
  const servo = standardBuild('servo', 'puckjs');
  const own = { left: ['D1'], right: ['D2'] };
  const text = JSON.stringify({
    defaults: servo,
    robots: [
      { name: 'usual', address: address(1), calibration: CALIBRATION },
      { name: 'rewired', address: address(2), pins: own },
      { name: 'module', address: address(3), board: 'mdbt42q' },
    ],
  });
  const pins = { left: ['D31'], right: ['D28'] };
  expect(buildsIn(withFleetBuild(text, { ...servo, pins }))).toEqual([
    { build: { ...servo, pins }, isCalibrated: true },
    { build: { ...servo, pins: own }, isCalibrated: false },
    { build: { ...servo, board: 'mdbt42q' }, isCalibrated: false },
  ]);
  expect(buildsIn(withFleetBuild(text, standardBuild('stepper', 'puckjs')))).toEqual(
    ['puckjs', 'puckjs', 'mdbt42q'].map((board) => ({
      build: standardBuild('stepper', board),
      isCalibrated: false,
    })),
  );
});

test.each([
  ['{ "a": 1, "b": 2, "c": 3 }', ['b'], '{ "a": 1, "c": 3 }'],
  ['{ "a": 1, "b": 2 }', ['b'], '{ "a": 1 }'],
  ['{ "a": 1 }', ['b', 'c'], '{ "a": 1 }'],
  ['[1 /* one, */, 2]', [1], '[1 /* one, */]'],
  ['[\r\n  1, // one\r\n  2 // two\r\n]', [1], '[\r\n  1 // one\r\n]'],
  ['[\n  1, // one\n  2, // two\n]', [0], '[\n  2, // two\n]'],
  ['[\n  1,\n]', [0], '[\n]'],
])('a value is taken out of %j, and other comments stay', (before, key, after) => {
  expect(withValue(before, key, undefined)).toBe(after);
});

test('printed markers still fit after a robot is removed and another is added', () => {
  const text = JSON.stringify({ robots: [1, 2, 3].map((n) => ({ name: `r${n}`, address: address(n) })) });
  const added = withBoard(withoutRobot(text, '', 'r1'), '', { address: address(4), board: 'puckjs' });
  expect(parseConfig(added.text).robots.map(({ name, markerId }) => [name, markerId])).toEqual([
    ['r2', 5],
    ['r3', 6],
    ['puck-a004', 4],
  ]);
});

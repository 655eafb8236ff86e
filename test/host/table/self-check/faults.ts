// Each fault that the self-check must find, with a layout in which it would do harm, and what must come of it.
import { expect } from 'vitest';
import { toRadians } from '../../../../host/model/geometry.js';
import { CLEAN, noticesOf, randomStart, runTable } from '../../../support/table.js';

const TOWER = [1050, 420, 90];
/** Each robot's x, y and heading in degrees. In the first three, r0 makes one long trip to a tower of the others. */
const LAYOUTS = {
  /** Told the pose of r1, r0 would drive on through the tower. */
  inLine: [
    [260, 420, 0],
    [900, 420, 0],
    [1010, 420, 0],
    [1010, 420, 0],
  ],
  /** With its marker half round, r0 would drive over the edge. */
  atEdge: [[95, 420, 180], TOWER, TOWER, TOWER],
  longTrip: [[250, 420, 0], TOWER, TOWER, TOWER],
  /** Six robots in a corner, 12 mm from each other and the edges. */
  huddle: [0, 1, 2, 3, 4, 5].map((i) => [47 + 82 * (i % 3), 47 + 82 * Math.floor(i / 3), 70 * i]),
};

/** `layout` names one of LAYOUTS, or is a number of robots to place at random. */
export function runWith(layout, mishaps, { seed = 1, ...options } = {}) {
  const poses = LAYOUTS[layout] ?? randomStart(seed, layout, layout, { drive: options.drive });
  return runTable(
    poses.map(([x, y]) => [x, y]),
    {
      headingsRad: LAYOUTS[layout]?.map((pose) => toRadians(pose[2])),
      mishap: mishaps.map(([kind, atMs, robot = 'r0']) => ({ kind, atMs, robot })),
      seed,
      loss: 0.1,
      maxLinks: 5,
      ...options,
    },
  );
}

const isAllowedFor = (note) => (run) => {
  expect(run).toMatchObject({ ...CLEAN, changes: [] });
  expect(noticesOf(run)).toContainEqual(expect.stringMatching(note));
};

const isDroppedFor = (cause) => (run) =>
  expect(run).toMatchObject({
    ...CLEAN,
    changes: [{ type: 'dropped', robot: 0, cause: expect.stringMatching(cause) }],
  });

export const FAULTS = [
  ['swap', 'inLine', isAllowedFor(/^r0 carries the marker of r\d\./)],
  ['turn', 'atEdge', isAllowedFor(/^The marker on r0 is turned half round/)],
  ['weak', 'longTrip', isAllowedFor(/^r0 is slow: .* battery/)],
  ['reversed', 'atEdge', isDroppedFor(/wiring is reversed: its (left|right) motor runs backwards\. Swap/)],
  ['crossed', 'atEdge', isDroppedFor(/wiring .* plugs are crossed .*\. Swap/)],
  [
    'brownout',
    'longTrip',
    isDroppedFor(/resets whenever its motors start, so its power supply is too weak\. Fit/),
  ],
];

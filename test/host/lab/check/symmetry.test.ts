import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../../../host/lab/check/check.js';
import { components } from '../../../../host/system/components.js';
import { everyActivation } from '../../../../host/lab/check/activations.js';
import { drawFrames, LARGEST_SHAPE_CELLS, plainFrame } from '../../../../host/lab/check/frames.js';
import { shapeOf } from '../../../../host/lab/check/shape.js';
import { countStarts, forEachStart } from '../../../../host/lab/check/starts.js';
import { viewOf } from '../../../../host/model/frame.js';
import { SPACES } from '../../../../host/model/space.js';
import { isBivalent, spectrumOf } from '../../../../host/model/spectrum.js';

const configurations = (most) =>
  fc.array(fc.tuple(fc.nat(most), fc.nat(most)), { minLength: 3, maxLength: 5 });
const holds = (arbitrary, property) => fc.assert(fc.property(arbitrary, property), { seed: 1 });

test('the starts are all placements, once each up to names and moving the table', async () => {
  const size = { grid: 3, robots: 4 };
  const placements = new Map();
  for (let code = 0; code < 9 ** 4; code++) {
    const robots = [1, 9, 81, 729].map((unit) => [
      Math.floor(code / unit) % 3,
      Math.floor(code / unit / 3) % 3,
    ]);
    const [left, bottom] = [0, 1].map((axis) => Math.min(...robots.map((at) => at[axis])));
    placements.set(String(robots.map(([x, y]) => [x - left, y - bottom]).sort()), robots);
  }
  const starts = [];
  forEachStart(size, (start) => starts.push(String(start)));
  expect(starts.sort()).toEqual([...placements.keys()].sort());
  expect(countStarts(size)).toBe(starts.length);

  const allowed = [...placements.values()].filter((robots) => !isBivalent(spectrumOf(robots)));
  const shapes = new Set(allowed.map((robots) => shapeOf(robots).key));
  expect(await check(size)).toMatchObject({ configurations: allowed.length, explored: shapes.size });
});

test('keys tell shapes apart on both sides of the size at which they become text', () => {
  const edges = [0, 1, 255, 256, 257];
  const robots = edges.flatMap((x) =>
    edges.map((y) => [
      [0, 0],
      [0, 1],
      [x, y],
    ]),
  );
  const different = robots.filter(([, , [x, y]]) => x + y > 0);
  expect(new Set(different.map((start) => shapeOf(start).key)).size).toBe(different.length);
});

test('a mirror image is another shape, since it rounds differently', () => {
  const line = (middle) => [0, middle, 3].map((x) => [x, 0]);
  expect(shapeOf(line(1)).key).not.toBe(shapeOf(line(2)).key);
});

test('configurations of one shape are shown the same views', () => {
  const views = (robots) => {
    const shape = shapeOf(robots);
    const frames = [plainFrame(shape), ...drawFrames(shape, 1, 2)];
    return frames.map((frame) =>
      robots.map((self) => JSON.stringify(viewOf(spectrumOf(robots), self, frame))).sort(),
    );
  };
  holds(configurations(4), (robots) => {
    expect(views(robots.map(([x, y]) => [y - 7, x + 3]).reverse())).toEqual(views(robots));
  });
});

test('drawn frames are ones that a demon may pick, mirrored and not', () => {
  holds(
    fc.oneof(configurations(4), configurations(300), configurations(LARGEST_SHAPE_CELLS - 1)),
    (robots) => {
      const frames = drawFrames(shapeOf(robots), 1, 8);
      expect(frames.filter(SPACES.grid.projection(spectrumOf(robots), robots[0]).allows)).toEqual(frames);
      expect(frames.filter((frame) => frame.mirror)).toHaveLength(4);
    },
  );
});

test('an activation takes any number of robots from each tower', () => {
  const sets = everyActivation([
    { robots: [0, 1], to: [0, 0] },
    { robots: [2], to: [0, 0] },
  ]);
  expect(sets.map((moves) => moves.map(({ robot }) => robot).join(''))).toEqual([
    '0',
    '01',
    '2',
    '02',
    '012',
  ]);
});

test('components are the nodes that reach each other, and come after what they lead to', () => {
  holds(fc.array(fc.array(fc.nat(7), { maxLength: 2 }), { minLength: 8, maxLength: 8 }), (next) => {
    const reach = next.map((_, node) => {
      const reached = new Set([node]);
      for (const from of reached) next[from].forEach((to) => reached.add(to));
      return reached;
    });
    const found = components(next.keys(), (node) => next[node]);
    const place = (node) => found.findIndex((component) => component.includes(node));
    expect(found.flat().sort()).toEqual([...next.keys()]);
    for (const p of next.keys()) {
      for (const q of reach[p]) expect(Math.sign(place(p) - place(q))).toBe(reach[q].has(p) ? 0 : 1);
    }
  });
});

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { nearRegularPolygons } from '../../../../host/lab/check/polygons.js';
import { execute } from '../../../../host/index.js';
import { packagePath } from '../../../../host/system/paths.js';

const read = (...parts) => readFileSync(packagePath(...parts), 'utf8');

/** Every round of seeded runs, as a monitor sees it. */
const rounds = [];
const monitors = [{ name: 'recorder', check: (round) => void rounds.push(round) }];
for (const [seed, robots] of nearRegularPolygons(60, 5, 1).entries())
  await execute({ robots, seed, monitors });

test('destination_is_target', () => {
  const moves = rounds.flatMap(({ moves, before }) => moves.map(({ to }) => [to, before.analysis.target]));
  expect(moves.length).toBeGreaterThan(100);
  for (const [to, target] of moves) expect(to).toEqual(target);
});

test('MajTower_at_forever', () => {
  const majorities = rounds.filter(({ before }) => before.analysis.phase === 'Maj');
  expect(majorities.length).toBeGreaterThan(20);
  for (const { before, after } of majorities)
    expect([after.measure[0], after.target]).toEqual([0, before.analysis.target]);
});

test('dirty_next_SEC_same', () => {
  const dirty = rounds.filter(({ before, after }) => /^.d$/.test(before.analysis.phase) && after.sec);
  const rim = ({ towers }) => towers.filter((tower) => tower.onSec).map((tower) => tower.at);
  expect(dirty.length).toBeGreaterThan(20);
  for (const { before, after } of dirty) expect(rim(after)).toEqual(rim(before.analysis));
});

test('the code and the tests that docs/internals/paper.md names exist', () => {
  const rows = [...read('docs/internals/paper.md').matchAll(/`(\w+)` in `(\S+)` \| `(\S+)` "(.+)" \|$/gm)];
  expect(rows.length).toBeGreaterThan(30);
  const missing = rows.filter(
    ([, name, code, tests, title]) =>
      !read('host/model', code).includes(name) || !read('test/host', `${tests}.test.ts`).includes(title),
  );
  expect(missing.map(([row]) => row)).toEqual([]);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { directFleet } from '../../../../host/simulator/direct.js';
import { checkStart, listExamples, loadExample } from '../../../../host/files/layout/index.js';
import { namedDemon } from '../../../../host/model/demons/named.js';
import { Execution } from '../../../../host/model/execution.js';
import { distance2 } from '../../../../host/model/geometry.js';
import { PHASES } from '../../../../host/model/types.js';
import { gatherR2 } from '../../../../shared/gatherR2.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { loadLayout } from '../../../../host/files/layout/load.js';

async function phasesOf({ robots }, demon) {
  const phases = [];
  const execution = new Execution({
    fleet: directFleet({ robots, robogram: gatherR2 }),
    demon: namedDemon(demon),
    onEvent: (event) => event.type === 'round' && phases.push(event.phase),
  });
  await execution.open();
  expect((await execution.run()).outcome).toBe('gathered');
  return [...new Set([...phases, execution.scene.analysis.phase])];
}

test.each(['fsync', 'random'])('the examples together reach all twelve phases under %s', async (demon) => {
  const seen = new Set();
  for (const { name, description } of listExamples()) {
    const phases = await phasesOf(loadExample(name), demon);
    expect(phases[0], name).toBe(/\((\w+)\)/.exec(description)?.[1] ?? phases[0]);
    phases.forEach((phase) => seen.add(phase));
  }
  expect(seen).toEqual(new Set(PHASES));
});

test('the default passes through four phases', async () => {
  expect(await phasesOf(loadLayout(), 'random')).toEqual(['Gd', 'Gc', 'Maj', 'Gathered']);
});

test.each(listExamples())('$name leaves room for 70 mm robots on 1,500 x 1,000 mm', ({ name }) => {
  const { robots, notes } = loadExample(name);
  checkStart({ robots });
  expect(notes).toEqual([]);
  expect(robots.filter(([x, y]) => Math.min(x, y, 1500 - x, 1000 - y) < 100)).toEqual([]);
  const close = robots.filter((p, i) => robots.slice(0, i).some((q) => distance2(p, q) < 200 ** 2));
  expect(close).toHaveLength(name === 'majority' ? 1 : 0);
});

test('a name is a file or an example, and an example is never a file', () => {
  const path = join(scratch(), 'mine');
  writeFileSync(path, '1,2');
  expect(loadLayout(path).robots).toEqual([[1, 2]]);
  expect(loadLayout('Square').robots).toHaveLength(4);
  expect(() => loadLayout('sqare')).toThrow(/examples are ring, .*square/);
  expect(() => loadLayout('square.csv')).toThrow('no such file');
  expect(() => loadExample(path)).toThrow('no file or example');
});

test('gatherbot examples lists them, and prints one', async () => {
  const [list, one] = await Promise.all([gatherbot(['examples', '--json']), gatherbot(['examples', 'line'])]);
  expect(JSON.parse(list.stdout).examples[0]).toMatchObject({ name: 'ring', robots: 8 });
  expect(one.stdout).toBe('name,x,y\nAda,250,500\nBo,750,500\nCy,1250,500\n');
});

// The dashboard takes its runs from host/run, so it must do as the commands do.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PAGE_FIXES, WEB_FIXES } from '../../../host/dashboard/fixes.js';
import { hashOf, runIn } from '../../../host/dashboard/page/web/spec-link.js';
import { distance } from '../../../host/model/geometry.js';
import { startMishap } from '../../../host/simulator/table/mishaps.js';
import { scratch } from '../../support/cli.js';
import { dashboardOf, pageOf } from './support.js';

async function pageWith(layout, flags) {
  const page = await pageOf(await dashboardOf(layout, flags));
  await page.send({ type: 'speed', speed: 16 });
  return page;
}

test.each([
  ['Maj', [{ type: 'tour', isOn: true }]],
  ['Gd', [{ type: 'restart', example: 'Gd' }, { type: 'arrange' }]],
])('%s is made anew for seven when a robot dies on the way there', async (phase, commands) => {
  const dashboard = await dashboardOf(undefined, { bodies: true, demon: 'fsync' });
  const page = await pageOf(dashboard);
  await page.send({ type: 'speed', speed: 16 });
  const { simulation } = dashboard.session.runs.current.fleet;
  simulation.clock.after(3000, () => startMishap(simulation, 'die', 1));
  for (const command of commands) expect(await page.send(command)).toBeUndefined();
  await page.until(() => page.state.stage === 'arranging');
  await page.until(() => page.state.stage === 'ready' || page.state.stage === 'over');
  expect(page.state).toMatchObject({ stage: 'ready', source: phase });
  expect(page.recording.snapshots[0]).toMatchObject({ dropped: [1], analysis: { phase } });
});

test.each([{ demon: 'fsync' }, { seed: 5 }])(
  'bodies stay where they are when %o is chosen over marked places',
  async (choice) => {
    const page = await pageWith('square', { bodies: true });
    const before = page.recording.header.robots;
    await page.send({ type: 'restart', example: 'Gc' });
    await page.send({ type: 'restart', ...choice });
    await page.until(() => page.state.stage === 'ready');
    expect(page.state).toMatchObject({ ...choice, isMarked: true, source: 'Gc' });
    expect(page.recording.header).toMatchObject({ ...choice, robots: before });

    const { places } = page.state;
    await page.send({ type: 'arrange' });
    await page.until(() => page.state.stage === 'arranging' && page.recording.samples.length > 0);
    expect(distance(page.recording.samples[0].poses[0], before[0])).toBeLessThan(5);
    await page.until(() => page.state.stage === 'ready');
    expect(page.recording.header.robots.toSorted()).toEqual(places.toSorted());
  },
);

test('a robogram runs again once the import that broke it is made, and once that is mended', async () => {
  const folder = scratch();
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('mine.ts', 'export default () => [0, 0];');
  const page = await pageWith('line', { fleet: 'ideal', robogram: join(folder, 'mine.ts') });
  write('mine.ts', "import { far } from './far.js';\nexport default () => [far, 0];");
  await page.until(() => /no .ts or .js file/.test(page.state.message));
  write('far.ts', 'export const far = ;');
  await page.until(() => /far\.ts:1/.test(page.state.message));
  write('far.ts', 'export const far = 7;');
  await page.until(() => page.state.stage === 'ready');
  expect(page.recording.snapshots[0].would).toHaveLength(3);
});

test("ui takes run's script, round limit and fairness", async () => {
  const script = join(scratch(), 'script.txt');
  writeFileSync(script, 'Bo\nAda\nall\n');
  const page = await pageWith('square', { fleet: 'ideal', script, maxRounds: 2 });
  await page.send({ type: 'play' });
  await page.until(() => page.recording.end);
  expect(page.recording.end).toMatchObject({ outcome: 'unfinished', rounds: 2 });
  expect(page.recording.snapshots.map(({ played }) => played?.activated)).toEqual([[1], [0], undefined]);
  await page.send({ type: 'restart', demon: 'adversary', fairness: 3 });
  expect(page.recording.header.fairnessRounds).toBe(3);

  const fair = await pageWith('square', { fleet: 'ideal', fairness: 2 });
  expect(fair.recording.header.fairnessRounds).toBe(2);
  expect(await fair.send({ type: 'restart', demon: 'script' })).toMatch(/no script/);
});

test('a link carries every choice', () => {
  const run = {
    layout: 'Gd',
    bodies: true,
    choices: { demon: 'adversary', seed: 7, fairness: 3, maxRounds: 9 },
    ...{ isAsync: true, isPartial: true, isGuessed: true },
    steps: [
      { type: 'rounds', count: 12 },
      { type: 'activate', robots: [0, 10] },
      { type: 'place', robot: 2, at: [-5, 70] },
      { type: 'add', at: [8, -9] },
      { type: 'remove', robot: 1 },
    ],
  };
  expect(runIn({ search: '', hash: hashOf(run) })).toEqual(run);
  expect(() => runIn({ search: '', hash: '#maxRounds=0' })).toThrow(
    /maxRounds must be a whole number from 1/,
  );
});

test('the page words its own fixes, with no flag or command', async () => {
  expect(
    Object.values({ ...PAGE_FIXES })
      .concat(Object.values(WEB_FIXES))
      .join(' '),
  ).not.toMatch(/--|gatherbot /);
  const page = await pageWith('line', {});
  expect(await page.post('/open?name=wide.csv', 'x,y\n0,0\n90000,0\n0,9')).toMatch(
    /too wide.*Bring them closer[^-]*$/,
  );
});

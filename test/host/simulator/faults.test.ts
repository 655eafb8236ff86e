import { expect, test } from 'vitest';
import { virtualFleet } from '../../../host/simulator/virtual.js';
import { listExamples } from '../../../host/files/layout/index.js';
import { play } from './runs.js';
import { playTroubledRuns } from './troubled.js';
import { loadLayout } from '../../../host/files/layout/load.js';

test('with 30% loss, every example gives the same rounds as with none', async () => {
  for (const [seed, { name }] of listExamples().entries()) {
    const run = (faults) => play(virtualFleet(loadLayout(name), { seed, faults }), { seed });
    const [clean, lossy] = [await run({}), await run({ loss: 0.3 })];
    expect(clean.end.outcome).toBe('gathered');
    expect(lossy.rounds, name).toEqual(clean.rounds);
    expect(lossy.ofType('round').at(-1).timeMs).toBeGreaterThan(clean.ofType('round').at(-1).timeMs);
  }
});

test('90% loss still gathers everyone', async () => {
  const { end, ofType } = await play(virtualFleet(loadLayout('scalene'), { faults: { loss: 0.9 } }));
  expect([end.outcome, ofType('dropped')]).toEqual(['gathered', []]);
});

// `npm run bench:radio` plays 1,000.
test('runs with loss, disconnects and reboots all end, and make no wrong move', async () => {
  const { lost, reconnected, rebooted, dropped } = await playTroubledRuns(60);
  expect(Math.min(lost, reconnected, rebooted)).toBeGreaterThan(30);
  expect(dropped).toBeGreaterThan(0);
  expect(dropped).toBeLessThan(10);
});

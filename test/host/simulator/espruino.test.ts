import { readdirSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { espruinoFleet } from '../../../host/simulator/espruino.js';
import { virtualFleet } from '../../../host/simulator/virtual.js';
import { scratch } from '../../support/cli.js';
import { espruinoTest } from '../../support/needs.js';
import { play } from './runs.js';
import { loadLayout } from '../../../host/files/layout/load.js';

const test = espruinoTest();

test('real interpreters play the rounds that virtual boards play, and leave no folder behind', async () => {
  const temporary = scratch();
  vi.stubEnv('TMPDIR', temporary);
  onTestFinished(() => vi.unstubAllEnvs());
  const layout = loadLayout('square');
  let folders;
  const onEvent = () => (folders = readdirSync(temporary));
  const fleet = espruinoFleet(layout, { faults: { loss: 0.1, duplicate: 0.2 }, maxLinks: 3 });
  const { rounds } = await play(fleet, { demon: 'fsync', onEvent });
  expect(rounds).toEqual((await play(virtualFleet(layout), { demon: 'fsync' })).rounds);
  expect([folders.length, readdirSync(temporary)]).toEqual([layout.robots.length, []]);
});

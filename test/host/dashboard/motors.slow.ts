// The built command and the real noble, with boards that have motors behind a stand-in for BlueZ.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { startBluez } from '../../support/bluez/bluez.js';
import { filesOfImage, imageFor, KEY, virtualBoard } from '../../support/boards.js';
import { gatherbot, scratch, startGatherbot } from '../../support/cli.js';
import { programTest } from '../../support/needs.js';
import { pageOf } from './support.js';

const test = programTest('dbus-daemon');
const PATIENT = { timeout: 60_000 };
const STEPPERS = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D29' } };

test('real robots wait for Arrange, halt when the page goes, go on, and are asked about on the next start', async () => {
  const [bluez, cwd, high] = [await startBluez(), scratch(), new Set()];
  const robots = [];
  for (const [i, xMm] of [450, 700, 1000].entries()) {
    const onPin = (pin, value) => pin.startsWith('D') && high[value > 0 ? 'add' : 'delete'](`${i} ${pin}`);
    const files = filesOfImage(imageFor(STEPPERS), bluez.nextAddress);
    const { address } = bluez.add(await virtualBoard({ files, onPin }));
    robots.push({ name: `r${i}`, address, ...STEPPERS, start: { xMm, yMm: i === 1 ? 700 : 350 } });
  }
  writeFileSync(join(cwd, 'flash.config.json'), JSON.stringify({ robots }));
  writeFileSync(join(cwd, 'near.csv'), 'x,y\n600,350\n850,700\n1150,350\n');
  mkdirSync(join(cwd, '.gatherbot'));
  writeFileSync(join(cwd, '.gatherbot/fleet.key'), KEY, { mode: 0o600 });
  const options = { cwd, env: bluez.env };
  async function launch() {
    const { child, done } = startGatherbot(
      ['ui', 'near.csv', '--fleet', 'ble', '--port', '0', '--json'],
      options,
    );
    const { host, hash } = new URL(JSON.parse((await once(child.stdout, 'data'))[0]).url);
    const quit = async () => {
      child.kill('SIGINT');
      expect([(await done).status, bluez.links, high.size]).toEqual([0, 0, 0]);
    };
    return { host, token: hash.replace('#token=', ''), quit };
  }

  expect(await gatherbot(['ui', 'ring', '--fleet', 'ble'], options)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('8 robots'),
  });
  const first = await launch();
  let page = await pageOf(first);
  expect([page.state.isMarked, high.size]).toEqual([true, 0]);
  await page.send({ type: 'arrange' });
  await vi.waitUntil(() => high.size > 0, PATIENT);
  page.socket.close();
  await vi.waitUntil(() => high.size === 0, PATIENT);
  page = await pageOf(first);
  expect(page.state).toMatchObject({ stage: 'arranging', isStopped: true });
  await page.send({ type: 'play' });
  await page.until(() => page.state.stage !== 'arranging');
  const arranged = [
    [600, 350],
    [850, 700],
    [1150, 350],
  ];
  expect(page.recording.header.robots).toEqual(arranged);
  await first.quit();

  const second = await launch();
  page = await pageOf(second);
  expect(page.state.question.canResume).toBe(true);
  await page.send({ type: 'standing', at: 'left' });
  await page.until(() => page.state.stage !== 'opening');
  expect(page.recording.header.robots).toEqual(arranged);
  void page.send({ type: 'restart' });
  await page.until(() => page.state.question);
  await second.quit();
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkBoard } from '../../../../host/boards/doctor/board.js';
import { noBus } from '../../../support/bluez/bus.js';
import { filesOfImage, imageFor, KEY } from '../../../support/boards.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { ADDRESSES, benchOf } from '../flash/bench.js';

test('a report is written with no adapter, holds no key, any more than the terminal, and replaces no file', async () => {
  const options = { cwd: scratch(), env: noBus() };
  const read = () => readFileSync(join(options.cwd, 'bug.json'), 'utf8');
  writeFileSync(join(options.cwd, 'flash.config.json'), JSON.stringify({ robots: [], [KEY]: 1 }));
  const { status, stdout } = await gatherbot(['doctor', '--report', 'bug.json'], options);
  expect([status, stdout.includes(KEY.slice(0, 12))]).toEqual([3, false]);
  const text = read();
  expect(JSON.parse(text)).toMatchObject({
    system: { node: process.version, platform: process.platform },
    adapter: { isUsable: false, bindings: 'dbus', noble: expect.stringMatching(/^2\./) },
    checks: [{ subject: 'adapter', status: 'failed' }, { subject: 'config' }],
  });
  expect(text).not.toContain(KEY.slice(0, 12));
  expect([(await gatherbot(['doctor', '--report', 'bug.json'], options)).status, read()]).toEqual([2, text]);
});

test("a board tells its Espruino's version, flashed or not, and is as it was afterwards", async () => {
  const image = imageFor();
  const bench = await benchOf(filesOfImage(image, ADDRESSES[0]), {});
  for (const address of ADDRESSES) {
    const check = (facts) => bench.clock.drive(checkBoard(bench, { name: 'ada', address }, image, facts));
    const [before, facts] = [await check(), {}];
    await check(facts);
    expect(facts.espruino).toMatchObject({ version: expect.stringMatching(/^2v/) });
    expect((await check())[0]).toEqual(before[0]);
  }
});

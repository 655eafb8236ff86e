// The built commands, through the real noble, on imitations of macOS and Windows.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { realClock } from '../../../../host/system/clock.js';
import { virtualBoard } from '../../../support/boards.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { Mac } from '../../../support/native/mac.js';
import { Windows } from '../../../support/native/windows.js';

/** With boards from the box in range, and somebody's earphones. */
async function laptop(System, boards, options) {
  const computer = new System(realClock(), options);
  while (computer.devices.length < boards) computer.add(await virtualBoard());
  computer.add(undefined, { name: null });
  const [cwd, env] = [scratch(), await computer.serve()];
  async function command(line, expected = 0) {
    const { status, stdout, stderr } = await gatherbot(line.split(' '), { cwd, env });
    expect([status, computer.misuses], stdout + stderr).toEqual([expected, []]);
    return { stdout, stderr, json: line.includes('--json') && JSON.parse(stdout) };
  }
  return { computer, command, cwd, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

const outcomes = ({ json }) => json.robots.map(({ outcome }) => outcome);
const SCAN = 'scan --add --seconds 0.5 --json';
const RUN = 'run --fleet ble --demon fsync';

test('a Mac asks permission, keeps the services that the boards had when new, and gathers them', async () => {
  const { computer, command, cwd, read } = await laptop(Mac, 3, { answerMs: 5000 });
  const scan = await command(SCAN);
  expect(scan.stderr).toMatch(/Waiting for permission[^]*Listening/);
  expect(scan.json.boards.map(({ address }) => address)).toEqual(
    computer.devices.slice(0, 3).map(({ id }) => id),
  );
  expect(outcomes(await command('flash --json'))).toEqual(Array(3).fill('flashed'));

  // As another computer would have written it.
  const robots = computer.devices.slice(0, 3).map(({ address }, i) => ({ name: `r${i}`, address }));
  writeFileSync(join(cwd, 'flash.config.json'), JSON.stringify({ robots }));
  expect((await command(SCAN)).json).toMatchObject({
    added: [],
    boards: robots.map(({ name }) => ({ robot: name })),
  });
  expect(outcomes(await command('flash --json'))).toEqual(Array(3).fill('up-to-date'));
  expect((await command('doctor --report bug.json')).stdout).toMatch(
    /r0, services: [^]*Bluetooth off and on[^]*ready for gatherbot run --fleet ble\.\nWrote bug\.json/,
  );
  expect((await command(`${RUN} --json`)).json).toMatchObject({
    outcome: 'gathered',
    gathered: 3,
    missing: [],
  });
  expect(computer.devices.slice(0, 3).map(({ remembered }) => remembered)).toEqual(Array(3).fill(['repl']));

  const report = JSON.parse(read('bug.json'));
  expect(report.boards[0]).toMatchObject({
    protocol: 2,
    firmware: expect.stringMatching(/^[0-9a-f]{8}$/),
    espruino: { version: expect.stringMatching(/^2v/) },
    connectMs: expect.any(Number),
    roundTripsMs: Array(5).fill(expect.any(Number)),
  });
  const event =
    /^adapter: on$|^[0-9a-f:]{17}: (searching|heard at .*|connected, without gatherbot's service|disconnected)$/;
  expect(report.events).toEqual(
    Array(13).fill({ timeMs: expect.any(Number), text: expect.stringMatching(event) }),
  );
  expect(read('bug.json')).not.toContain(read('.gatherbot/fleet.key').slice(0, 12));
});

test('Windows waits for a link of 7 s, and a run with a board off names who is missing', async () => {
  const { computer, command } = await laptop(Windows, 4);
  const [slow, off] = computer.devices;
  expect((await command(SCAN)).json.added).toHaveLength(4);
  slow.linkMs = 7000;
  expect(outcomes(await command('flash --json'))).toEqual(Array(4).fill('flashed'));
  slow.linkMs = 30;
  expect((await command('doctor')).stdout).not.toMatch(/services|links/);
  slow.linkMs = 7000;
  off.isOn = false;
  expect((await command(RUN)).stdout).toMatch(/\nOnly 3 of 4 robots gathered, at .*\nMissing: puck-a002\. /);
});

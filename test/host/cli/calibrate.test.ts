import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { startBluez } from '../../support/bluez/bluez.js';
import { DC_DRIVE, filesOfImage, imageFor, KEY, unwatchedClock, virtualBoard } from '../../support/boards.js';
import { gatherbot, scratch, startGatherbot } from '../../support/cli.js';
import { programTest } from '../../support/needs.js';
import { loadConfig } from '../../../host/files/config/load.js';

const bleTest = programTest('dbus-daemon');

function project(address = 'c4:7f:51:0a:a0:01') {
  const cwd = scratch();
  const path = join(cwd, 'flash.config.json');
  const robots = [
    { name: 'ada', address, ...DC_DRIVE, calibration: { topSpeedMmPerS: 60 } },
    { name: 'bob' },
  ];
  const text = `// Room 12\n${JSON.stringify({ robots }, null, 2)}\n`;
  writeFileSync(path, text);
  mkdirSync(join(cwd, '.gatherbot'));
  writeFileSync(join(cwd, '.gatherbot/fleet.key'), KEY, { mode: 0o600 });
  return { cwd, path, isUntouched: () => readFileSync(path, 'utf8') === text };
}

/** Starts the command against a flashed board whose ticks take `tickMs`, and whose watchdog never runs out. */
async function calibrating(tickMs) {
  const clock = unwatchedClock(tickMs);
  const levels = new Map();
  const onPin = (pin, level) => pin.startsWith('D') && levels.set(pin, level);
  const bluez = await startBluez();
  const { address } = bluez.add(
    await virtualBoard({ files: filesOfImage(imageFor(DC_DRIVE), bluez.nextAddress), clock, onPin }),
  );
  const files = project(address);
  const command = startGatherbot(['calibrate', 'ada', '--json'], { cwd: files.cwd, env: bluez.env });
  return { ...files, ...command, isPowered: () => [...levels.values()].some(Boolean) };
}

bleTest('the answers to its questions are saved in the config, and the rest is kept', async () => {
  const { child, done, path } = await calibrating(1);
  // The runs last 9.5 s and 4.8 s, and the turn 10.6 s.
  child.stdin.end(['', 'f', '', 'b', '', '380', '0', '', '400', '0', '', '5', '0', ''].join('\n'));
  const { status, stdout, stderr } = await done;
  expect(status, stderr).toBe(0);
  const { calibration } = JSON.parse(stdout);
  expect(calibration).toEqual({
    trackMm: expect.closeTo(56.2, 1),
    fullSpeedMmPerS: [170, -170],
    deadBand: [0.21538, 0.21538],
  });
  expect(loadConfig(path).robots[0].wheels).toMatchObject({ ...calibration, topSpeedMmPerS: 60 });
  expect(readFileSync(path, 'utf8')).toContain('// Room 12');
});

bleTest('Ctrl-C stops the motors and saves nothing', async () => {
  const { child, done, isPowered, isUntouched } = await calibrating(600_000);
  child.stdin.write('\n');
  await vi.waitUntil(isPowered, { timeout: 100_000 });
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Stopped. Nothing is saved.'),
  });
  expect(isPowered()).toBe(false);
  expect(isUntouched()).toBe(true);
});

test('a rehearsal measures a simulated robot, and saves nothing', async () => {
  const { cwd, isUntouched } = project();
  const { stdout } = await gatherbot(['calibrate', 'ada', '--fleet', 'virtual', '--json'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({
    saved: false,
    calibration: { trackMm: expect.closeTo(56, -1) },
  });
  expect(isUntouched()).toBe(true);
});

test('a robot with no motors is refused', async () => {
  const result = await gatherbot(['calibrate', 'bob'], project());
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('bob has no motors') });
});

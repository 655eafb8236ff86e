// scan, flash, doctor and Ctrl-C as a user meets them: the built command, the real noble, the stand-in.
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../../host/system/paths.js';
import { findOnPath } from '../../../../host/system/programs.js';
import { LONG, LOOK, STOP } from '../../../../shared/wire/protocol.js';
import { startBluez } from '../../../support/bluez/bluez.js';
import { noBus } from '../../../support/bluez/bus.js';
import { DC_DRIVE, filesOfImage, imageFor, KEY, virtualBoard } from '../../../support/boards.js';
import { sharedBrowser } from '../../../support/browser.js';
import { findChromium } from '../../../support/chromium.js';
import { gatherbot, scratch, startGatherbot } from '../../../support/cli.js';
import { programTest, testNeeding } from '../../../support/needs.js';
import { loadConfig } from '../../../../host/files/config/load.js';

const busTest = programTest('dbus-daemon');
const pageTest = testNeeding(findOnPath('dbus-daemon') && findChromium(), 'dbus-daemon and Chromium');
const newPage = sharedBrowser();

/** A folder with a config and a key, and a board in range for each robot. `image` is what it holds. */
async function fleetOf(robots) {
  const bluez = await startBluez();
  const entries = [];
  for (const { image, onPin, ...keys } of robots) {
    const { address } = bluez.add(
      await virtualBoard({ files: image && filesOfImage(image, bluez.nextAddress), onPin }),
    );
    entries.push({ ...keys, address });
  }
  const cwd = scratch();
  writeFileSync(join(cwd, 'flash.config.json'), JSON.stringify({ robots: entries }));
  mkdirSync(join(cwd, '.gatherbot'));
  writeFileSync(join(cwd, '.gatherbot/fleet.key'), KEY, { mode: 0o600 });
  return { bluez, cwd, env: bluez.env };
}

busTest("scan lists what is near, and fills the example's robots with the boards asked for", async () => {
  const bluez = await startBluez();
  const names = ['Puck.js a001', 'MDBT42Q a002', 'Puck.js \x1b[2J', 'Bangle.js a004', 'Puck.js a005'];
  for (const name of names) bluez.add(await virtualBoard(), name);
  Object.assign(bluez.devices[4], { isInRange: false }).remember();
  const options = { cwd: scratch(), env: bluez.env };
  const path = join(options.cwd, 'flash.config.json');

  const { stdout } = await gatherbot(['scan', '--seconds', '0.5'], options);
  expect(stdout).toMatch(/c4:7f:51:0a:a0:02 +MDBT42Q a002 +MDBT42Q +-4\d dBm +\(new\)/);
  expect(stdout).toMatch(/Puck\.js \\x1b\[2J[^]*Bangle\.js a004 +unknown[^]*--add to add 3 new boards/);
  expect(stdout).not.toContain('a005');
  expect(existsSync(path)).toBe(false);

  copyFileSync(packagePath('flash.config.json'), path);
  expect((await gatherbot(['scan', '--add', '--seconds', '0.5', 'A0:01', 'a002'], options)).status).toBe(0);
  expect(loadConfig(path).robots).toMatchObject([
    { address: 'c4:7f:51:0a:a0:01', board: 'puckjs' },
    { address: 'c4:7f:51:0a:a0:02', board: 'mdbt42q' },
    { address: undefined },
  ]);
});

busTest('flash gives a result for each robot named, and exits 1 when one is cut off', async () => {
  const robots = [{ name: 'ada', image: imageFor() }, { name: 'bo' }, { name: 'cy' }];
  const { bluez, ...options } = await fleetOf(robots);
  const [, cut, unnamed] = bluez.devices;
  let packets = 0;
  cut.on('written', () => ++packets === 300 && cut.drop());
  const { status, stdout, stderr } = await gatherbot(['flash', 'ada', 'BO'], options);
  expect(stdout).toMatch(/ada: up to date\./);
  expect(stdout).toMatch(
    /bo: NOT flashed: the connection was lost.*\n {2}Flash it again[^]*1 of 2 ready\.\n$/,
  );
  expect(stderr).toMatch(/bo: \d+% of [\d,]+ bytes/);
  expect([status, unnamed.board.files.size, bluez.links]).toEqual([1, 0, 0]);
});

busTest("a user's robogram is flashed, and Ctrl-C before that leaves no link behind", async () => {
  const { bluez, ...options } = await fleetOf([{ name: 'ada' }]);
  const [device] = bluez.devices;
  const interrupted = startGatherbot(['flash'], options);
  await once(device, 'written');
  interrupted.child.kill('SIGINT');
  expect(await interrupted.done).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('you stopped it'),
  });
  expect(bluez.links).toBe(0);

  writeFileSync(join(options.cwd, 'east.ts'), 'export default (): number[] => [12345, 0, 1];');
  expect((await gatherbot(['flash', '--robogram', 'east.ts'], options)).status).toBe(0);
  expect([...device.board.files.values()].join()).toContain('[12345,0,1]');
});

busTest('flashed boards answer in floats, and see only as far as --visibility', async () => {
  const { cwd, env } = await fleetOf(['ada', 'bo', 'cy'].map((name) => ({ name })));
  writeFileSync(join(cwd, 'far.csv'), 'x,y\n0,0\n101,0\n900,0\n');
  const mean = (values) => `${values}.reduce((sum, value) => sum + value, 0) / ${values}.length`;
  writeFileSync(join(cwd, 'mean.js'), `export default (xs, ys) => [${mean('xs')}, ${mean('ys')}];`);
  const command = (words) => gatherbot([...words.split(' '), '--robogram', 'mean.js'], { cwd, env });
  expect((await command('flash')).status).toBe(0);
  await command('run far.csv --fleet ble --demon fsync --visibility 200 --max-rounds 1 --trace far.jsonl');
  const lines = readFileSync(join(cwd, 'far.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
  const { positions } = lines.find(({ type }) => type === 'round');
  const halfway = [expect.toBeOneOf([50, 51]), 0];
  expect(positions).toEqual([halfway, halfway, [900, 0]]);
});

test('a dry run shows sizes with no radio and makes no key, and a bad config exits 2', async () => {
  const options = { cwd: scratch(), env: noBus() };
  const path = join(options.cwd, 'flash.config.json');
  writeFileSync(path, JSON.stringify({ robots: [{ name: 'ada' }, { name: 'bo', ...DC_DRIVE }] }));
  const { robots, budgetBytes } = JSON.parse(
    (await gatherbot(['flash', '--dry-run', '--json'], options)).stdout,
  );
  const built = ['none', 'dc'].map((drive) => readFileSync(packagePath(`dist/firmware/${drive}.js`)).length);
  expect(robots.map((robot) => robot.firmwareBytes)).toEqual(built);
  expect(built[1] + robots[1].settingsBytes + robots[1].loaderBytes).toBeLessThanOrEqual(budgetBytes);
  expect(existsSync(join(options.cwd, '.gatherbot'))).toBe(false);

  writeFileSync(path, '{ "robots": [{ "name": "ada", "drve": "dc" }] }');
  expect(await gatherbot(['flash'], options)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "drive"?'),
  });
});

busTest("doctor tells each board's state and what to do", async () => {
  const { bluez, ...options } = await fleetOf([
    { name: 'well', image: imageFor() },
    { name: 'blank' },
    { name: 'old', image: imageFor({}, { release: 1 }) },
    { name: 'rewired', ...DC_DRIVE, calibration: { trackMm: 80 }, image: imageFor(DC_DRIVE) },
    { name: 'foreign', image: imageFor({}, { key: 'ee'.repeat(32) }) },
    { name: 'flat', image: imageFor({}, { release: '1;E.getBattery=function(){return 7}' }) },
  ]);
  const { status, stdout } = await gatherbot(['doctor', '--json'], options);
  const { checks } = JSON.parse(stdout);
  const check = (robot, subject) =>
    checks.find((found) => found.robot === robot && found.subject === subject);
  for (const subject of ['adapter', 'permissions', 'config', 'key'])
    expect(check(undefined, subject).status).toBe('ok');
  expect(check('well', 'firmware').status).toBe('ok');
  expect(check('well', 'battery')).toMatchObject({ status: 'ok', finding: '100%, 3.00 V.' });
  expect(check('well', 'round trip').finding).toMatch(/^\d+ ms/);
  expect(check('blank', 'firmware')).toMatchObject({ status: 'failed', fix: 'Run gatherbot flash.' });
  expect(check('old', 'firmware').finding).toMatch(/another release/);
  expect(check('rewired', 'firmware').finding).toMatch(/calibration/);
  expect(check('foreign', 'link').fix).toMatch(/A lost key/);
  expect(check('flat', 'battery')).toMatchObject({ status: 'warning', finding: '7%, 3.00 V.' });
  expect([status, bluez.links]).toEqual([1, 0]);
});

busTest('nine boards are flashed and gathered on three free links, which is said once', async () => {
  const { bluez, ...options } = await fleetOf([...'abcdefghi'].map((name) => ({ name })));
  bluez.maxLinks = 3;
  const flash = await gatherbot(['flash'], options);
  expect(flash.stdout).toContain('9 of 9 ready');
  expect(flash.stderr.match(/holds only \d+/g)).toEqual(['holds only 3']);
  const run = await gatherbot(['run', '--fleet', 'ble', '--demon', 'fsync', '--json'], options);
  expect(JSON.parse(run.stdout)).toMatchObject({ outcome: 'gathered', gathered: 9, missing: [] });
  expect(run.stderr.match(/holds only \d+/g)).toEqual(['holds only 3']);
});

busTest('every command that opens the radio takes --adapter', async () => {
  const robots = [300, 700, 1100].map((xMm, i) => ({ name: `r${i}`, ...DC_DRIVE, start: { xMm, yMm: 400 } }));
  const { bluez, ...options } = await fleetOf(robots);
  const onTable = ['run', 'ui --port 0 --json', 'demo', 'arrange random'].map(
    (line) => `${line} --fleet ble --tracker feed`,
  );
  for (const line of ['scan', 'flash', 'doctor', 'calibrate r0', ...onTable]) {
    const { status, stdout, stderr } = await gatherbot([...line.split(' '), '--adapter', 'hci7'], options);
    expect([status, stdout + stderr], line).toEqual([3, expect.stringContaining('none is hci7: hci0')]);
  }
  expect(bluez.advertisements).toBe(0);
});

busTest('a robot that reboots in a run is found again, and gathers', async () => {
  const { bluez, ...options } = await fleetOf(
    ['ada', 'bo', 'cy'].map((name) => ({ name, image: imageFor() })),
  );
  const [device] = bluez.devices;
  device.on('written', function reboot(_, packet) {
    if (![LOOK, LONG].includes(packet[0])) return;
    device.off('written', reboot);
    device.board.powerOff();
    void device.board.powerOn();
  });
  const { status, stdout } = await gatherbot(['run', '--fleet', 'ble', '--demon', 'fsync'], options);
  expect(stdout).toMatch(/ada: rebooted[^]*Gathered at/);
  expect(stdout).not.toContain('dropped');
  expect(status).toBe(0);
});

busTest('Ctrl-C on a run stops the motors, hangs up and closes the trace', async () => {
  const steppers = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D29' } };
  const levels = new Map();
  let onMotor;
  const driving = new Promise((resolve) => (onMotor = resolve));
  const robots = [450, 700, 1000].map((xMm, i) => ({
    name: `r${i}`,
    ...steppers,
    start: { xMm, yMm: i === 1 ? 700 : 350 },
    image: imageFor(steppers),
    onPin(pin, value) {
      if (pin.startsWith('D')) levels.set(`${i} ${pin}`, value);
      if (pin.startsWith('D') && value > 0) onMotor(i);
    },
  }));
  const { bluez, ...options } = await fleetOf(robots);
  const { child, done } = startGatherbot(
    ['run', '--fleet', 'ble', '--trace', 'run.jsonl', '--json'],
    options,
  );
  const mover = await Promise.race([driving, done]);
  expect(mover, mover.stdout).toBeTypeOf('number');
  const told = [];
  bluez.devices[mover].on('written', (_, packet) => told.push(packet[0]));
  child.kill('SIGINT');

  const { status, stdout } = await done;
  expect([status, JSON.parse(stdout).outcome, bluez.links]).toEqual([1, 'stopped', 0]);
  expect(told).toContain(STOP);
  expect(new Set(levels.values())).toEqual(new Set([0]));
  const lastLine = readFileSync(join(options.cwd, 'run.jsonl'), 'utf8').trimEnd().split('\n').at(-1);
  expect(JSON.parse(lastLine)).toMatchObject({ type: 'end', outcome: 'stopped' });
});

pageTest('the dashboard gathers boards over the radio, and records a trace that replays', async () => {
  const { bluez, ...options } = await fleetOf(
    ['ada', 'bo', 'cy'].map((name) => ({ name, image: imageFor() })),
  );
  const { child, done } = startGatherbot(
    ['ui', '--fleet', 'ble', '--demon', 'fsync', '--port', '0', '--json'],
    options,
  );
  const [[printed], page] = await Promise.all([once(child.stdout, 'data'), newPage()]);
  await page.goto(JSON.parse(printed).url);
  await page.getByText('Press Play').first().waitFor();
  await page.getByRole('button', { name: 'Play', exact: true }).click();
  await page.getByText('They met').first().waitFor();
  await page.close();
  child.kill('SIGINT');

  const { status, stderr } = await done;
  expect([status, bluez.links]).toEqual([0, 0]);
  const replay = await gatherbot(['replay', /Recording in (.*)/.exec(stderr)[1], '--json'], options);
  expect(JSON.parse(replay.stdout).traces).toMatchObject([{ outcome: 'gathered' }]);
});

import { EventEmitter, once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AdapterError } from '../../../../host/radio/ble/advice.js';
import { openBleRadio } from '../../../../host/radio/ble/radio.js';
import { RobotLink } from '../../../../host/radio/link/link.js';
import { LinkPool } from '../../../../host/radio/link/pool.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { REPORT } from '../../../../shared/wire/protocol.js';
import { packagePath } from '../../../../host/system/paths.js';
import { startBluez } from '../../../support/bluez/bluez.js';
import { noBus, privateBus } from '../../../support/bluez/bus.js';
import { radioOnBluez, useEnv } from '../../../support/bluez/radio.js';
import { filesOfImage, imageFor, KEY, virtualBoard } from '../../../support/boards.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { programTest } from '../../../support/needs.js';
import { patientClock } from '../../../support/patient-clock.js';

const busTest = programTest('dbus-daemon');

test('with no adapter every radio command exits 3 with the cause and the fix, config or none', async () => {
  const configured = scratch();
  copyFileSync(packagePath('flash.config.json'), join(configured, 'flash.config.json'));
  const commands = [
    [['scan'], scratch()],
    [['flash'], scratch()],
    [['doctor'], configured],
    [['run', '--fleet', 'ble'], configured],
  ];
  for (const [args, cwd] of commands) {
    const { status, stdout, stderr } = await gatherbot([...args, '--json'], { cwd, env: noBus() });
    expect(status, stderr).toBe(3);
    expect(JSON.stringify(JSON.parse(stdout))).toMatch(/No Bluetooth adapter.*On (Linux|macOS|Windows)/);
    expect(stderr).not.toMatch(/^\s+at /m);
  }
});

busTest.each([
  ['no-service', () => privateBus()],
  ['no-adapter', () => startBluez({ adapter: 'none' })],
  ['off', () => startBluez({ adapter: 'off' })],
  ['denied', () => startBluez({ policy: '<deny send_destination="org.bluez"/>' })],
])('BlueZ is diagnosed with no wait for a deadline: %s', async (problem, start) => {
  useEnv((await start()).env);
  await expect(openBleRadio(patientClock())).rejects.toMatchObject({ problem, exitCode: 3 });
});

/** The real noble on bindings that report this state, and that listen for Ctrl-C as the HCI ones do. */
function nobleIn(state) {
  const Noble = createRequire(import.meta.url)('@stoprocent/noble/lib/noble');
  const bindings = new EventEmitter();
  bindings.start = () => {
    process.on('SIGINT', () => process.exit(1));
    setImmediate(() => bindings.emit('stateChange', state));
  };
  return new Noble(bindings);
}

test.each([
  ['unsupported', 'no-adapter'],
  ['unauthorized', 'denied'],
  ['poweredOff', 'off'],
])('other bindings are diagnosed too: %s', async (state, problem) => {
  await expect(openBleRadio(patientClock(), nobleIn(state))).rejects.toMatchObject({ problem });
});

busTest(
  'the waits for a BlueZ that hangs and for an adapter that stays silent add up to under 10 s',
  async () => {
    const bluez = await startBluez();
    useEnv(bluez.env);
    bluez.tree.answer = () => new Promise(() => {});
    let waitedMs = 0;
    const clock = {
      after(delayMs, callback) {
        waitedMs += delayMs;
        const timer = setTimeout(callback, 20);
        return () => clearTimeout(timer);
      },
    };
    await expect(openBleRadio(clock)).rejects.toMatchObject({ problem: 'silent' });
    await expect(openBleRadio(clock, nobleIn('unknown'))).rejects.toMatchObject({ problem: 'silent' });
    expect(waitedMs).toBeLessThanOrEqual(8000);
  },
);

test('Ctrl-C is left to the command', async () => {
  const listeners = process.listeners('SIGINT');
  const radio = await openBleRadio(patientClock(), nobleIn('poweredOn'));
  expect(process.listeners('SIGINT')).toEqual(listeners);
  await radio.close();
});

test.each([
  ['linux', /On Linux/],
  ['darwin', /On macOS/],
  ['win32', /On Windows/],
])('the fix is the one for %s', (platform, fix) => {
  for (const problem of ['no-service', 'no-adapter', 'off', 'denied', 'silent']) {
    expect(new AdapterError(problem, undefined, platform).fix).toMatch(fix);
  }
});

busTest(
  'an adapter that is switched off in mid-write ends its links, and works when it is back',
  async () => {
    const { bluez, radio } = await radioOnBluez();
    const device = bluez.add(await virtualBoard());
    const connection = await radio.connect(device.address);
    device.once('written', () => bluez.setPower(false));
    await expect(connection.write('repl', new Uint8Array(1))).rejects.toThrow('connection was lost');
    await connection.closed;
    await expect(connection.write('repl', new Uint8Array(1))).rejects.toThrow('connection was lost');
    await expect(radio.connect(device.address)).rejects.toMatchObject({ problem: 'off' });

    bluez.setPower(true);
    await expect.poll(() => radio.connect(device.address), { timeout: 60_000 }).toBeDefined();
    expect(bluez.links).toBe(1);
  },
);

busTest('a bus that dies ends the links, not the process', async () => {
  const { bluez, radio, clock } = await radioOnBluez();
  const connection = await radio.connect(bluez.add(await virtualBoard()).address);
  bluez.bus.daemon.kill('SIGKILL');
  await once(bluez.bus.daemon, 'exit');
  await expect(clock.hurry(connection.write('repl', new Uint8Array(1)))).rejects.toMatchObject({
    exitCode: 3,
  });
  await clock.hurry(connection.closed);
});

busTest('writes that overlap all arrive, in order', async () => {
  const { bluez, radio } = await radioOnBluez();
  const device = bluez.add(await virtualBoard());
  const arrived = [];
  device.on('written', (_, packet) => arrived.push(packet[0]));
  const connection = await radio.connect(device.address);
  await Promise.all([1, 200, 255].map((byte) => connection.write('repl', Uint8Array.of(byte))));
  expect(arrived).toEqual([1, 200, 255]);
});

const DONGLE = { id: 'hci1', Address: '00:00:5E:00:53:01' };

busTest('an adapter that is on is taken, unless another is named', async () => {
  const bluez = await startBluez({ adapter: 'off' });
  bluez.plugIn(true, DONGLE);
  bluez.add(await virtualBoard());
  useEnv(bluez.env);
  const open = (adapter) => openBleRadio(patientClock(), undefined, { adapter });
  for (const adapter of [undefined, 'hci1', DONGLE.Address]) {
    const radio = await open(adapter);
    expect(await radio.scan(1).finally(() => radio.close())).toHaveLength(1);
  }
  await expect(open('hci0')).rejects.toThrow(/switched off.*hci1 at 00:00:5e:00:53:01 is on/);
  await expect(open('hci7')).rejects.toThrow(/none is hci7: hci0 .* is off, hci1/);
});

busTest.each([undefined, 'hci0'])(
  'a robot is followed to a dongle that comes back as hci1 (%s)',
  async (adapter) => {
    const bluez = await startBluez();
    useEnv(bluez.env);
    const { address } = bluez.add(await virtualBoard({ files: filesOfImage(imageFor(), bluez.nextAddress) }));
    const clock = patientClock();
    const radio = await openBleRadio(clock, undefined, { adapter });
    const link = new RobotLink(address, {
      radio,
      clock,
      key: KEY,
      pool: new LinkPool(1, clock),
      patienceMs: 15_000,
    });
    onTestFinished(() => clock.hurry(link.close().then(() => radio.close())));
    await link.request(REPORT);
    bluez.unplug();
    await expect.poll(() => link.connected, { timeout: 60_000 }).toBe(false);
    await expect(radio.connect(address)).rejects.toMatchObject({ problem: 'no-adapter' });
    const request = link.request(REPORT);
    bluez.plugIn(true, { id: 'hci1' });
    await request;
    expect([radio.chosen.id, bluez.links]).toEqual(['hci1', 1]);
  },
);

test("an adapter's trouble is one line in the cause of a robot's silence", async () => {
  const clock = new VirtualClock();
  const radio = { connect: () => Promise.reject(new AdapterError('off')) };
  const link = new RobotLink('0', {
    radio,
    clock,
    key: KEY,
    pool: new LinkPool(1, clock),
    patienceMs: 15_000,
  });
  await expect(clock.drive(link.request(REPORT))).rejects.toThrow(
    /^it does not answer.*switched off\. On .*$/,
  );
});

test('Windows on ARM is told what can help, and only Linux chooses adapters', async () => {
  vi.stubEnv('NOBLE_BINDINGS', 'win');
  await expect(openBleRadio(patientClock(), undefined, { adapter: 'hci1' })).rejects.toMatchObject({
    exitCode: 2,
  });
  const preload = join(scratch(), 'arm.cjs');
  // As npm leaves it, after the package has failed to compile.
  writeFileSync(
    preload,
    `Object.defineProperty(process, 'arch', { value: 'arm64' });
    const Module = require('module'), load = Module._load;
    Module._load = (name, ...rest) => load(name.replace('@stoprocent/noble', './left-out'), ...rest);`,
  );
  const { status, stderr } = await gatherbot(['scan'], {
    env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
  });
  expect(stderr).toMatch(/no binary.*win32 on arm64[^]*x64 build[^]*web page/);
  expect([status, stderr.includes('--include=optional')]).toEqual([3, false]);
});

// What users of noble and of Espruino's tools have reported, each with the real libraries.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { expect, vi } from 'vitest';
import { openBleRadio } from '../../../../host/radio/ble/radio.js';
import { HardwareError } from '../../../../host/system/errors.js';
import { FLASH_AGAIN, flashBoard } from '../../../../host/boards/flash/flash.js';
import { RobotLink } from '../../../../host/radio/link/link.js';
import { LinkPool } from '../../../../host/radio/link/pool.js';
import { openSession } from '../../../../host/radio/link/session.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { REPORT } from '../../../../shared/wire/protocol.js';
import { radioOnBluez } from '../../../support/bluez/radio.js';
import {
  desktopBoard,
  filesOfImage,
  imageFor,
  jobFor,
  KEY,
  tapped,
  virtualBoard,
} from '../../../support/boards.js';
import { espruinoTest, programTest } from '../../../support/needs.js';
import { patientClock } from '../../../support/patient-clock.js';

const test = programTest('dbus-daemon');
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

/** Flashed boards in range of the real noble. `works` proves a link by a whole handshake over it. */
async function flashedBoards(count, options) {
  const context = await radioOnBluez(options);
  const devices = [];
  while (devices.length < count)
    devices.push(
      context.bluez.add(await virtualBoard({ files: filesOfImage(imageFor(), context.bluez.nextAddress) })),
    );
  const works = (connection) => openSession(connection, { key: KEY, clock: context.clock });
  return { ...context, devices, works, connect: (device) => context.radio.connect(device.address) };
}

test('no board looks connected unless it works', async () => {
  const { radio, clock, devices, connect, works } = await flashedBoards(3, { maxLinks: 2 });
  const [first, second, third] = devices;
  const firstLink = await connect(first);
  const secondLink = await connect(second);
  await expect(connect(third)).rejects.toThrow(/connecting failed/);

  // The later scans saw the first board connected, and noble does not learn that it no longer is.
  await firstLink.close();
  await works(await connect(first));

  await secondLink.close();
  third.fault = 'hollow';
  const pool = new LinkPool(1, clock);
  const link = new RobotLink(third.address, { radio, clock, key: KEY, pool, patienceMs: 15_000 });
  const request = link.request(REPORT);
  await once(third, 'written');
  expect([Boolean(third.link), link.connected]).toEqual([true, false]);
  await expect(clock.hurry(request)).rejects.toThrow('does not answer');
  await clock.hurry(link.close());
});

test('connecting to a board that is off ends, and is called off', async () => {
  const { clock, devices, connect, works } = await flashedBoards(2);
  const [stranger, remembered] = devices;
  stranger.isInRange = remembered.isInRange = false;
  await expect(clock.hurry(connect(stranger))).rejects.toThrow('not advertising');

  remembered.remember();
  const attempt = connect(remembered);
  await once(remembered, 'dialled');
  await expect(clock.hurry(attempt)).rejects.toThrow('connecting took more than 8 s');
  await eventually(() => expect(remembered.attempt).toBeUndefined());

  remembered.isInRange = true;
  await works(await connect(remembered));
});

test('scanning goes on after the first connection', async () => {
  const { bluez, devices, connect, works } = await flashedBoards(2);
  const [early, late] = devices;
  bluez.connectingEndsScan = true;
  late.isInRange = false;
  const lateLink = connect(late);
  await connect(early);
  late.isInRange = true;
  await works(await lateLink);
});

test('a disconnect during discovery fails once, and nothing later comes twice', async () => {
  const { devices, connect, works } = await flashedBoards(1);
  const [device] = devices;
  device.fault = 'drop-in-discovery';
  await expect(connect(device)).rejects.toThrow(HardwareError);

  device.fault = undefined;
  const heard = [];
  for (const turn of ['first', 'second']) {
    const connection = await connect(device);
    await connection.listen('repl', (packet) => heard.push(`${turn} ${packet}`));
    device.notify('repl', [7]);
    // The handshake's replies come after the notification, and after any copy of it.
    await works(connection);
    await connection.close();
  }
  expect(heard).toEqual(['first 7', 'second 7']);
});

test.each([
  ['hollow', 'written', FLASH_AGAIN],
  ['stalled-writes', 'written', FLASH_AGAIN],
  ['endless-discovery', 'connected', { cause: 'board-unreachable' }],
])(
  'a board that connects and never answers (%s) is given up, and frees its link',
  async (fault, sign, fix) => {
    const context = await flashedBoards(1);
    const [device] = context.devices;
    device.fault = fault;
    const flashing = flashBoard(context, jobFor(imageFor(), device.address));
    await once(device, sign);
    expect(await context.clock.hurry(flashing)).toMatchObject({
      error: expect.any(String),
      fix,
    });
    await eventually(() => expect(context.bluez.links).toBe(0));
  },
);

test('a process has one BLE stack, whatever opens the radio and while espruino uploads', async () => {
  const { bluez, radio, clock } = await radioOnBluez();
  const { address } = bluez.add(await virtualBoard());
  const another = await openBleRadio(clock);
  await radio.close();
  expect(await flashBoard({ radio: another, clock }, jobFor(imageFor(), address))).toMatchObject({
    outcome: 'flashed',
  });
  await another.scan(1);
  // The stand-in, and one client.
  expect(await bluez.tree.clients()).toHaveLength(2);
  const loaded = Object.keys(createRequire(import.meta.url).cache).join('\n');
  expect(loaded).toMatch(/noble.lib.dbus/);
  expect(loaded).not.toMatch(/hci-socket|abandonware|node-ble|serialport|node_modules.espruino/);
  await another.close();
});

espruinoTest()('a program that prints without pause cannot overflow the queue in an upload', async () => {
  const QUEUE_BYTES = 1024;
  const chatter = 'setInterval(function () { print("chatter chatter chatter"); }, 2);';
  const board = await desktopBoard({ files: { '.bootrst': chatter } });
  const image = imageFor();
  const clock = patientClock();
  const seen = { line: '', longestLine: 0, isUploading: false, before: '', during: '' };
  const radio = tapped(new SimulatedRadio([board], { clock, random: Math.random }), (packet, send) => {
    seen.line += packet;
    seen.longestLine = Math.max(seen.longestLine, seen.line.length);
    seen.isUploading ||= seen.line.includes(image.firmware.name);
    return send(packet);
  });
  // What the host sends stays in the queue at most until the board prints its answer.
  const accept = board.accept.bind(board);
  board.accept = (central) =>
    accept({
      dropped: (cause) => central.dropped(cause),
      notify(service, packet) {
        const part = seen.isUploading ? 'during' : 'before';
        const unread = Math.max(0, seen[part].length - 3);
        if (service === 'repl') seen[part] += Buffer.from(packet);
        if (seen[part].includes('>> >', unread)) seen.line = '';
        central.notify(service, packet);
      },
    });

  expect(await flashBoard({ radio, clock }, jobFor(image))).toMatchObject({ outcome: 'flashed' });
  expect(seen.before).toContain('chatter');
  expect(seen.during).not.toContain('chatter');
  // Each packet of 20 bytes takes 22 in the queue.
  expect(seen.longestLine * 1.1).toBeLessThan(QUEUE_BYTES);
});

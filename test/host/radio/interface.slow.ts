// What the Radio interface promises, asked of each real library in the same words.
import { once } from 'node:events';
import { describe, expect, vi } from 'vitest';
import { flashBoard } from '../../../host/boards/flash/flash.js';
import { openSession } from '../../../host/radio/link/session.js';
import { HardwareError } from '../../../host/system/errors.js';
import { radioOnBluez } from '../../support/bluez/radio.js';
import { filesOfImage, imageFor, jobFor, KEY, virtualBoard } from '../../support/boards.js';
import { browserTest } from '../../support/browser.js';
import { programTest } from '../../support/needs.js';
import { patientClock } from '../../support/patient-clock.js';
import { bluetoothPage } from '../../support/web-bluetooth.js';
import { radioInChromium } from './web-proxy.js';

const ADDRESS = 'c4:7f:51:0a:a0:01';
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

async function nobleOnBluez() {
  const { bluez, radio, clock } = await radioOnBluez();
  return { radio, add: (board) => bluez.add(board), hurry: (work) => clock.hurry(work) };
}

describe.for([
  ['noble', programTest('dbus-daemon'), nobleOnBluez],
  ['Web Bluetooth', browserTest(), async () => radioInChromium(await bluetoothPage())],
])('%s', ([, test, openAir]) => {
  async function oneBoard({ isBlank = false } = {}) {
    const { radio, add, hurry } = await openAir();
    const clock = patientClock();
    const files = isBlank ? {} : filesOfImage(imageFor(), ADDRESS);
    const device = await add(await virtualBoard({ files, address: ADDRESS }), ADDRESS);
    const works = (connection) => openSession(connection, { key: KEY, clock, address: ADDRESS });
    return { radio, clock, hurry, device, works, connect: () => radio.connect(ADDRESS) };
  }

  test('a blank board offers its console alone, and once flashed the robot too', async () => {
    const { radio, clock, connect } = await oneBoard({ isBlank: true });
    const offered = async () => {
      const connection = await connect();
      await connection.close();
      return ['repl', 'robot'].filter((service) => connection.offers(service));
    };
    expect(await offered()).toEqual(['repl']);
    expect(await flashBoard({ radio, clock }, jobFor(imageFor(), ADDRESS))).toMatchObject({
      outcome: 'flashed',
    });
    expect(await offered()).toEqual(['repl', 'robot']);
  });

  test('writes that overlap all arrive, in order', async () => {
    const { device, connect } = await oneBoard();
    const written = [];
    device.on('written', (service, packet) => written.push(`${service} ${[...packet]}`));
    const connection = await connect();
    const packets = [1, 2, 3, 4, 5, 6].map((byte) => [byte % 3 ? 'robot' : 'repl', Uint8Array.of(0, byte)]);
    await Promise.all(packets.map((args) => connection.write(...args)));
    await eventually(() =>
      expect(written).toEqual(packets.map(([service, packet]) => `${service} ${packet}`)),
    );
  });

  test('a lost link closes its connection, fails later calls, and can be made again', async () => {
    const { device, connect, works } = await oneBoard();
    const connection = await connect();
    device.drop();
    await connection.closed;
    await expect(connection.write('robot', Uint8Array.of(1))).rejects.toThrow(HardwareError);
    await works(await connect());
  });

  test.for(['connected', 'written'])(
    'a link that is lost as it is %s can be made again at once',
    async (step) => {
      const { device, connect, works } = await oneBoard();
      for (let loss = 0; loss < 3; loss++) {
        device.once(step, () => device.drop());
        await expect(connect().then(works)).rejects.toThrow(/lost|failed/);
        const connection = await connect();
        await works(connection);
        await connection.close();
      }
    },
  );

  test('a notification reaches the last listener of the present connection, once', async () => {
    const { device, connect, works } = await oneBoard();
    const heard = [];
    for (const turn of ['first', 'second']) {
      const connection = await connect();
      await connection.listen('repl', () => heard.push('replaced'));
      await connection.listen('repl', (packet) => heard.push(`${turn} ${packet}`));
      device.notify('repl', [7, 8]);
      await works(connection);
      await connection.close();
    }
    expect(heard).toEqual(['first 7,8', 'second 7,8']);
  });

  test('connecting to a board that is off ends, and is called off', async () => {
    const { device, connect, works, hurry } = await oneBoard();
    device.isInRange = false;
    await expect(hurry(connect())).rejects.toThrow(HardwareError);
    await eventually(() => expect(device.attempt).toBeUndefined());
    device.isInRange = true;
    await works(await connect());
  });

  test.for(['drop-in-discovery', 'endless-discovery'])(
    '%s fails the connection, and frees the link',
    async (fault) => {
      const { device, connect, hurry } = await oneBoard();
      device.fault = fault;
      const attempt = connect();
      attempt.catch(() => {});
      await once(device, 'connected');
      await expect(hurry(attempt)).rejects.toThrow(HardwareError);
      await eventually(() => expect(device.link).toBeUndefined());
    },
  );

  test('a write that is never confirmed fails by a deadline, and ends the link', async () => {
    const { device, connect, hurry } = await oneBoard();
    const connection = await connect();
    device.fault = 'stalled-writes';
    await expect(hurry(connection.write('repl', Uint8Array.of(1)))).rejects.toThrow('writing took more than');
    await eventually(() => expect(device.link).toBeUndefined());
  });

  test('a link that is lost during an unanswered write fails that write, and no later one', async () => {
    const { device, connect, works } = await oneBoard();
    const connection = await connect();
    device.fault = 'stalled-writes';
    device.once('written', () => setTimeout(() => device.drop()));
    await expect(connection.write('repl', Uint8Array.of(1))).rejects.toThrow(/lost|failed/);
    device.fault = undefined;
    for (let again = 0; again < 2; again++) {
      const next = await connect();
      await works(next);
      await next.write('repl', Uint8Array.of(10));
      await next.close();
    }
  });

  test('closing the radio ends its links', async () => {
    const { radio, device, connect } = await oneBoard();
    const connection = await connect();
    await radio.close();
    await connection.closed;
    await eventually(() => expect(device.link).toBeUndefined());
  });
});

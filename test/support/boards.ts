import { readFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { DesktopBoard } from '../../host/simulator/board/desktop/board.js';
import { VirtualBoard } from '../../host/simulator/board/virtual/board.js';
import { parseConfig } from '../../host/files/config/config.js';
import { imageOf } from '../../host/boards/flash/image.js';
import { Repl } from '../../host/boards/flash/repl.js';
import { withConnection } from '../../host/boards/flash/connection.js';
import { realClock } from '../../host/system/clock.js';
import { TICK_MS, WATCHDOG_MS } from '../../shared/wire/drive.js';
import { packagePath } from '../../host/system/paths.js';
import { keyFiles } from './wired-board.js';

async function switchedOn(board) {
  onTestFinished(() => board.close());
  await board.powerOn();
  return board;
}

/** Boards for the current test, switched on. With no `files` they are as they come from the box. */
export const virtualBoard = (options = {}) =>
  switchedOn(new VirtualBoard({ clock: realClock(), random: Math.random, ...options }));

export const desktopBoard = (options = {}) => switchedOn(new DesktopBoard(options));

/** Storage as `flash` leaves it on the board at that address. */
export const filesOfImage = ({ key, firmware, settings, loader }, address = undefined) => ({
  ...Object.fromEntries([firmware, settings, loader].map(({ name, content }) => [name, content])),
  ...keyFiles(key, address),
});

/** For a board whose watchdog never runs out, however busy the computer is: its time of day stands still. */
export function unwatchedClock(tickMs = TICK_MS) {
  const real = realClock();
  const delays = { [TICK_MS]: tickMs, [WATCHDOG_MS]: 600_000 };
  return { ...real, nowMs: () => 0, after: (ms, callback) => real.after(delays[ms] ?? ms, callback) };
}

export const KEY = '5a'.repeat(16) + 'c3'.repeat(16);

export const DC_DRIVE = { drive: 'dc', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'] } };

/** The image for a robot with these keys. Each `release` is a firmware of other bytes that behaves the same. */
export function imageFor(keys = {}, { key = KEY, release } = {}) {
  const [robot] = parseConfig(JSON.stringify({ robots: [{ name: 'ada', ...keys }] })).robots;
  const core = readFileSync(packagePath('dist/firmware/core.js'), 'latin1');
  return imageOf(robot, key, release && `var release=${release};${core}`);
}

export const jobFor = (image, address = '0') => ({ name: 'ada', address, board: 'puckjs', image });

/** Evaluates an expression on a board whose console is open. */
export function evaluateOn(air, expression, address = '0') {
  return withConnection(air, address, async (connection) => {
    const repl = new Repl(connection, air.clock);
    await repl.open();
    return repl.evaluate(expression).finally(() => repl.close());
  });
}

/** The radio, with each write to a console going through `tap(packet, send, connection)`. */
export function tapped(radio, tap) {
  return {
    async connect(address) {
      const connection = await radio.connect(address);
      const write = connection.write.bind(connection);
      const send = (packet) => write('repl', packet);
      connection.write = async (service, packet) =>
        service === 'repl' ? tap(Buffer.from(packet), send, connection) : write(service, packet);
      return connection;
    },
  };
}

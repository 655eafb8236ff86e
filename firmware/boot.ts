// State lives in modules, not in closures: on Espruino each scope that a function keeps costs it blocks.
import { encodeWelcome } from '../shared/wire/messages.js';
import { decodePacket } from '../shared/wire/packet.js';
import { FIRST_REQUEST, LOOK, MOVE, REPORT, STOP, UNLOCK } from '../shared/wire/protocol.js';
import { FIRMWARE_FILE, SETTINGS_FILE, type RobotSettings } from '../shared/wire/settings.js';
import type { CreateDrive } from './drive-port.js';
import { answerHandshake, isAuthenticated, keyFile, lock, offerConsole, sendWelcome } from './handshake.js';
import { adoptWatchdog } from './hardware-watchdog.js';
import { OFF, show } from './lights.js';
import { attach, drive } from './active-drive.js';
import { listen } from './radio.js';
import { awaitRequest, lastSeq, onUncaught, serve } from './requests.js';
import { look, move, report } from './robot.js';

const bootId = E.hwRand();
let firmwareCrc: number;
let settingsCrc: number;
let bootFileCount: number;

function welcome(): void {
  // A new host may reuse the sequence number of a request that the last one left unfinished.
  awaitRequest();
  const batteryPercent = E.getBattery && E.getBattery();
  sendWelcome(
    lastSeq,
    encodeWelcome({
      bootId,
      firmwareCrc,
      settingsCrc,
      batteryPercent,
      supplyVolts: NRF.getBattery(),
      bootFileCount,
    }),
  );
}

function receive(bytes: Uint8Array): void {
  const packet = decodePacket(bytes);
  if (!packet) return;
  if (packet.type < FIRST_REQUEST) {
    if (answerHandshake(packet)) welcome();
  } else if (isAuthenticated) serve(packet);
}

function stop(): void {
  drive.stop();
  show(OFF);
}

function unlock(): void {
  stop();
  offerConsole();
}

/** A connection has begun or ended. */
function onConnectionChange(): void {
  lock();
  drive.stop();
}

export function boot(createDrive: CreateDrive): void {
  adoptWatchdog();
  const storage = require('Storage');
  const files = typeof gatherbotFiles === 'undefined' ? [FIRMWARE_FILE, SETTINGS_FILE] : gatherbotFiles;
  const settings = storage.readJSON(files[1], true) as RobotSettings | undefined;
  // With no key nobody could unlock the board again, so it stays as it came: open, and ready to be flashed.
  if (!settings || !keyFile) return;

  attach(createDrive(settings.drive));
  const handlers = drive.handlers;
  handlers[UNLOCK] = unlock;
  handlers[STOP] = stop;
  handlers[REPORT] = report;
  handlers[LOOK] = look;
  handlers[MOVE] = move;

  firmwareCrc = E.CRC32(storage.read(files[0]) || '');
  settingsCrc = E.CRC32(storage.read(files[1]) || '');
  bootFileCount = storage.list(/^\.boot[0-3P]/).length;
  listen(receive);
  process.on('uncaughtException', onUncaught);

  // Locking comes last, so that a board that throws on the way here can still be flashed.
  lock();
  NRF.on('connect', onConnectionChange);
  NRF.on('disconnect', onConnectionChange);
}

import { PROTOCOL_VERSION, REPORT } from '../../../shared/wire/protocol.js';
import type { RobotConfig } from '../../files/config/config.js';
import { bootFilesWarning, otherBootFiles } from '../flash/boot-files.js';
import { checkAddress } from '../flash/identify.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { DRIVES } from '../../files/config/drives.js';
import { driverFailure } from '../driver/check.js';
import { asBoardFailure } from '../flash/failure.js';
import { type Image, stalePart } from '../flash/image.js';
import { Repl } from '../flash/repl.js';
import { type RadioContext, withConnection } from '../flash/connection.js';
import { failedWith } from '../../radio/link/error.js';
import { sayHello, shakeHands } from '../../radio/link/handshake.js';
import { type Hello, Session } from '../../radio/link/session.js';
import type { Connection } from '../../radio/radio.js';
import type { Clock } from '../../system/clock.js';
import { type Check, failed, passed, warned } from './check.js';

const FLASH = { cause: 'not-flashed' } as const;

/** A coin cell holds about 2.9 V for most of its life, and falls quickly below this. */
const LOW_VOLTS = 2.5;
const LOW_PERCENT = 20;

const PINGS = 5;
/** Half of the 500 ms without a host message after which a robot stops its motors. */
const SLOW_MS = 250;

/** What a bug report tells of a board, as far as its check got. */
export interface BoardFacts {
  connectMs?: number;
  handshakeMs?: number;
  protocol?: number;
  firmware?: string;
  espruino?: unknown;
  roundTripsMs?: number[];
}

const hex = (crc: number) => crc.toString(16).padStart(8, '0');

function firmwareCheck(hello: Hello, image: Image): Check {
  switch (stalePart(hello, image)) {
    case 'firmware':
      return failed('firmware', 'It has another release, drive or robogram.', { cause: 'other-firmware' });
    case 'settings':
      return failed('firmware', 'Its pins or calibration are not those in the config.', FLASH);
    default:
      return passed('firmware', `Up to date (${hex(hello.firmwareCrc)}).`);
  }
}

function batteryCheck({ batteryPercent, supplyVolts }: Hello): Check {
  const volts = `${supplyVolts.toFixed(2)} V`;
  const finding = batteryPercent === undefined ? `${volts} at the chip.` : `${batteryPercent}%, ${volts}.`;
  const isLow = supplyVolts < LOW_VOLTS || (batteryPercent ?? 100) < LOW_PERCENT;
  return isLow ? warned('battery', finding, 'Change or charge it.') : passed('battery', finding);
}

function bootFileChecks({ bootFileCount }: Hello): Check[] {
  if (!bootFileCount) return [];
  const { finding, fix } = bootFilesWarning(bootFileCount);
  return [warned('boot files', finding, fix)];
}

/** Times round trips itself, since the session's own figure leaves out the tries that were lost. */
async function roundTripCheck(session: Session, clock: Clock, facts: BoardFacts): Promise<Check> {
  const timesMs: number[] = [];
  while (timesMs.length < PINGS) {
    const sentMs = clock.nowMs();
    await session.request(REPORT);
    timesMs.push(Math.round(clock.nowMs() - sentMs));
  }
  facts.roundTripsMs = [...timesMs];
  timesMs.sort((a, b) => a - b);
  const [medianMs, worstMs] = [timesMs[PINGS >> 1], timesMs[PINGS - 1]];
  const finding = `${medianMs} ms, and ${worstMs} ms at worst of ${PINGS}.`;
  const fix = 'Bring it closer, move the adapter away from Wi-Fi and USB 3 devices, or lower "maxLinks".';
  return medianMs > SLOW_MS ? warned('round trip', finding, fix) : passed('round trip', finding);
}

async function driverChecks(session: Session, wheels?: DriveSpec): Promise<Check[]> {
  if (!wheels || !DRIVES[wheels.kind].ifItThrows) return [];
  const failure = await driverFailure(session, wheels);
  if (failure) return [failed('driver', `I${failure.finding.slice(1)}.`, failure.fix)];
  return [passed('driver', `${wheels.driver?.file ?? wheels.kind} was set up, and stops the motors.`)];
}

const OVER_UART = warned(
  'services',
  'This computer remembers them from before the board was flashed, so packets take a slower way.',
  "Switch this computer's Bluetooth off and on.",
);

/** Asks the console for Espruino's version and other programs' boot files. It locks again when the connection ends. */
async function consoleChecks(
  connection: Connection,
  clock: Clock,
  address: string,
  facts: BoardFacts,
  session?: Session,
): Promise<Check[]> {
  const repl = new Repl(connection, clock);
  try {
    await repl.open(await session?.unlock());
    if (connection.markWrongDevice && !session) await checkAddress(repl, address);
    facts.espruino = await repl.evaluate('{version:process.env.VERSION,board:process.env.BOARD}');
    const names = await otherBootFiles(repl);
    const { finding, fix } = bootFilesWarning(names);
    return names.length > 0 ? [warned('boot files', finding, fix)] : [];
  } catch (error) {
    if (failedWith(error, 'impostor')) throw error;
    facts.espruino ??= `not told: ${asBoardFailure(error, '').message}`;
    return [];
  } finally {
    repl.close();
  }
}

async function examine(
  connection: Connection,
  { clock }: RadioContext,
  address: string,
  wheels?: DriveSpec,
  image?: Image,
  wanted?: BoardFacts,
  onHello?: (hello: Hello) => void,
): Promise<Check[]> {
  const facts = wanted ?? {};
  const startMs = clock.nowMs();
  const greeting = await sayHello(connection, { clock }).catch((error: unknown) => {
    if (!failedWith(error, 'version')) throw error;
  });
  if (!greeting) {
    const others = await consoleChecks(connection, clock, address, facts);
    return [failed('firmware', 'It has no gatherbot firmware.', FLASH), ...others];
  }
  const [version] = greeting.challenge;
  facts.protocol = version;
  if (version !== PROTOCOL_VERSION) {
    const finding = `It speaks protocol ${version}, and this gatherbot ${PROTOCOL_VERSION}.`;
    return [failed('firmware', finding, { cause: 'other-protocol' })];
  }
  if (!image)
    return [failed('firmware', 'It is locked, and there is no key here to open it.', 'See "key" above.')];
  const session = new Session(await shakeHands(greeting, { key: image.key, address, clock }));
  onHello?.(session.hello);
  facts.handshakeMs = Math.round(clock.nowMs() - startMs);
  facts.firmware = hex(session.hello.firmwareCrc);
  return [
    firmwareCheck(session.hello, image),
    ...(session.service === 'repl' ? [OVER_UART] : []),
    ...(stalePart(session.hello, image) === 'firmware' ? [] : await driverChecks(session, wheels)),
    batteryCheck(session.hello),
    await roundTripCheck(session, clock, facts),
    // A relay could use an unlocked console, so only a report opens one.
    ...(wanted
      ? await consoleChecks(connection, clock, address, facts, session)
      : bootFileChecks(session.hello)),
  ];
}

/** `image` is what the board should hold. There is none without a key. `facts`, if given, is filled in. */
export async function checkBoard(
  context: RadioContext,
  { name, address, board, wheels }: RobotConfig,
  image?: Image,
  facts?: BoardFacts,
  onHello?: (hello: Hello) => void,
): Promise<Check[]> {
  const startMs = context.clock.nowMs();
  const work = (connection: Connection) => {
    if (facts) facts.connectMs = Math.round(context.clock.nowMs() - startMs);
    return examine(connection, context, address!, wheels, image, facts, onHello);
  };
  const trouble = (error: unknown) => {
    const { message, fix } = asBoardFailure(error, { cause: 'board-failed' });
    return [failed('link', `${message[0].toUpperCase()}${message.slice(1)}.`, fix)];
  };
  const checks = address
    ? await withConnection({ ...context, board }, address, work).catch(trouble)
    : [failed('link', 'It has no address.', { cause: 'no-address' })];
  return checks.map((check) => ({ ...check, robot: name }));
}

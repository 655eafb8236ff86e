// Finds the firmware on a connection. Then host and board each prove that they know the board's key.
import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import type { Welcome } from '../../../shared/wire/messages.js';
import * as wire from '../../../shared/wire/protocol.js';
import type { Connection, Service } from '../radio.js';
import type { Clock } from '../../system/clock.js';
import { Channel, type Pipe } from './channel.js';
import { failedWith, LinkError } from './error.js';
import { askExchange, proofExchange } from './exchanges.js';
import {
  boardKeyOf,
  type Entropy,
  identityOn,
  isBluetoothAddress,
  macOf,
  passwordOf,
  sharedProofOf,
} from './keys.js';
import { uartPipe } from './uart.js';

/** What the handshake tells the host about a board. */
export interface Hello extends Welcome {
  /** The version of the protocol. */
  readonly version: number;
  /** The Bluetooth address that the board had when it got its key, and proved with it. None in protocol 1. */
  readonly identity?: string;
}

interface Timing {
  readonly clock: Clock;
  /** How long to wait for a reply before asking again. */
  readonly retryMs?: number;
}

export interface SessionOptions extends Timing {
  /** The fleet key, in hexadecimal. */
  readonly key: string;
  /**
   * The address of the board that is meant. If it is a Bluetooth address, a board with another identity is an impostor.
   */
  readonly address?: string;
  readonly entropy?: Entropy;
  /**
   * Whether to answer a board of protocol 1. Only an update should: the board proves nothing in return, and a false
   * one can pass the answer on to a real one, which holds the fleet key.
   */
  readonly allowsProtocol1?: boolean;
}

/** A board's answer to HELLO, and the channel that it came on. The board has proved nothing yet. */
interface Greeting {
  readonly channel: Channel;
  readonly service: Service;
  /** Its first byte is the protocol's version. */
  readonly challenge: Uint8Array;
}

export interface HandshakeResult extends Pick<Greeting, 'channel' | 'service'> {
  readonly hello: Hello;
  /** The sequence number of the last request that the board has run. */
  readonly seq: number;
  /** The password of the board's console, for this connection. */
  readonly password?: string;
}

/** Several connection intervals, and the time that a board takes over a small view. */
const BLE_RETRY_MS = 200;
/** The time limit of one step of the handshake, or of a single request. */
export const STEP_MS = wire.HANDSHAKE_LIMIT_MS / 2;
/** The protocol in which every board held the fleet key. */
const SHARED_KEY_VERSION = 1;
const CHALLENGE_BYTES = 13;

export const otherVersion = (version: number): LinkError =>
  new LinkError('version', `it speaks protocol ${version}, and this gatherbot ${wire.PROTOCOL_VERSION}`);

function servicePipe(connection: Connection): Pipe {
  return {
    closed: connection.closed,
    listen: (onPacket) => connection.listen('robot', onPacket),
    write: (packet) => connection.write('robot', packet),
  };
}

async function sayHelloOn(
  connection: Connection,
  service: Service,
  { clock, retryMs = BLE_RETRY_MS }: Timing,
): Promise<Greeting> {
  let isAwaitingAnswer = true;
  const onConsole = (isLocked: boolean) =>
    isAwaitingAnswer && channel.abandon(new LinkError(isLocked ? 'hidden' : 'version'));
  const pipe = service === 'robot' ? servicePipe(connection) : uartPipe(connection, onConsole);
  const channel: Channel = new Channel(pipe, clock, retryMs);
  await channel.listen();
  const challenge = await channel.runExchange(
    askExchange(wire.HELLO, [], wire.CHALLENGE, CHALLENGE_BYTES),
    STEP_MS,
  );
  isAwaitingAnswer = false;
  return { channel, service, challenge };
}

/** Says hello on each service that the board offers, until it answers. By default on one alone, the faster. */
export async function sayHello(
  connection: Connection,
  timing: Timing,
  services: readonly Service[] = [connection.offers('robot') ? 'robot' : 'repl'],
): Promise<Greeting> {
  let failure = new LinkError('version');
  for (const service of services.filter((service) => connection.offers(service))) {
    try {
      return await sayHelloOn(connection, service, timing);
    } catch (error) {
      if (!failedWith(error, 'hidden', 'silent')) throw error;
      // A locked console says more than the silence after it.
      if (failure.reason !== 'hidden') failure = error;
    }
  }
  throw failure;
}

/** A board's card is the salt of its key and its Bluetooth address. */
const cardOf = ({ channel }: Greeting): Promise<Uint8Array> =>
  channel.runExchange(askExchange(wire.IDENTIFY, [], wire.CARD, wire.BODY_BYTES), STEP_MS);

/** Who the board says that it is, which takes no key and proves nothing. Protocol 1 does not say. */
export async function identityOf(greeting: Greeting): Promise<string | undefined> {
  return greeting.challenge[0] === SHARED_KEY_VERSION ? undefined : identityOn(await cardOf(greeting));
}

/** Undefined for a board that does not run gatherbot's firmware. */
export function findFirmware(connection: Connection, timing: Timing): Promise<Greeting | void> {
  // The UART is on every list of services, whereas a computer may remember gatherbot's after it has gone.
  return sayHello(connection, timing, ['repl', 'robot']).catch((error: unknown) => {
    if (!failedWith(error, 'version', 'silent')) throw error;
  });
}

async function openProtocol1(
  { channel, service, challenge }: Greeting,
  options: SessionOptions,
): Promise<HandshakeResult> {
  if (!options.allowsProtocol1) throw otherVersion(SHARED_KEY_VERSION);
  const { welcome, seq } = await channel.runExchange(
    proofExchange(sharedProofOf(options.key, challenge)),
    STEP_MS,
  );
  return { channel, service, seq, hello: { ...welcome, version: SHARED_KEY_VERSION } };
}

export async function shakeHands(greeting: Greeting, options: SessionOptions): Promise<HandshakeResult> {
  const { channel, service, challenge } = greeting;
  const [version] = challenge;
  if (version === SHARED_KEY_VERSION) return openProtocol1(greeting, options);
  const { address, entropy = randomBytes } = options;

  const card = await cardOf(greeting);
  const identity = identityOn(card);
  // Check this before sending the proof, which an impostor could relay to the board whose card it shows.
  if (isBluetoothAddress(address) && identity !== address) {
    throw new LinkError('impostor', `it says that it is the board at ${identity}`);
  }
  const key = boardKeyOf(options.key, card);
  const { welcome, seq, body } = await channel.runExchange(
    proofExchange(macOf(key, wire.PROOF, challenge)),
    STEP_MS,
  );

  const nonce = entropy(wire.BODY_BYTES);
  const proof = await channel.runExchange(
    askExchange(wire.HOST_CHALLENGE, nonce, wire.BOARD_PROOF, wire.BODY_BYTES),
    STEP_MS,
  );
  // A nonce gets one guess, so the time that this takes gives nothing away.
  if (bytesToHex(proof) !== bytesToHex(macOf(key, wire.BOARD_PROOF, challenge, nonce, body)))
    throw new LinkError('impostor');
  return {
    channel,
    service,
    seq,
    hello: { ...welcome, version, identity },
    password: passwordOf(key, challenge),
  };
}

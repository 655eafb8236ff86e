import { encodePacket, type Body } from '../shared/wire/packet.js';
import {
  BOARD_MARK,
  HOST_MARK,
  LOCKED_TEXT,
  LONG,
  FIRST_PART,
  NOTIFY_UUID,
  PACKET_BYTES,
  SERVICE_UUID,
  WRITE_UUID,
} from '../shared/wire/protocol.js';
import { drive } from './active-drive.js';
import { storePart } from './parts.js';

/** Left alone, an idle link slows to 200 ms. At 15 ms an adapter still has time for five links. */
const CONNECTION_INTERVAL_MS = 15;

/** More than the length of a packet's line on the UART. */
const KEPT_CHARS = 40;

/**
 * The unfinished line on the UART. It is undefined until this connection uses the UART, and from then on packets go
 * that way.
 */
let uartLine: string | undefined;

function onConnect(): void {
  uartLine = undefined;
  try {
    NRF.setConnectionInterval(CONNECTION_INTERVAL_MS);
  } catch {
    // The Bluetooth stack is busy with another change. It keeps the interval, and asks for it afterwards.
  }
}

let onPacket: (bytes: Uint8Array) => void;
let onLong: typeof onPacket;

/** This runs up to 22 times a view, and Espruino spends time on every token, even in a branch that it skips. */
function onWrite(event: { data: ArrayLike<number> }): void {
  const bytes = new Uint8Array(event.data);
  drive.checkWatchdog();
  if (bytes[0] >= FIRST_PART) storePart(bytes);
  else (bytes[0] === LONG ? onLong : onPacket)(bytes);
}

/** Espruino calls this ahead of queued events. Its packets join the queue, so none overtakes a change of connection. */
function onUart(text: string): void {
  const lines = ((uartLine || '') + text).split('\n');
  uartLine = lines.pop()!.substr(-KEPT_CHARS);
  for (let i = 0; i < lines.length; i++) {
    const base64 = lines[i].split(HOST_MARK)[1];
    if (base64) Bluetooth.emit('line', { data: E.toUint8Array(atob(base64)) });
    // So a person at a terminal, or an earlier gatherbot, learns that the board is locked.
    else Bluetooth.write(LOCKED_TEXT + '\r\n');
  }
}

/** The listener gets the last packet of each long request. */
export function listenForLong(listener: typeof onPacket): void {
  onLong = listener;
}

/** The listener gets every packet but those of long requests. */
export function listen(listener: typeof onPacket): void {
  onPacket = listener;
  NRF.setServices(
    {
      [SERVICE_UUID]: {
        [WRITE_UUID]: { maxLen: PACKET_BYTES, writable: true, onWrite },
        [NOTIFY_UUID]: { maxLen: PACKET_BYTES, notify: true },
      },
    },
    {},
  );
  // A board can ask for a connection interval only once it is connected.
  NRF.on('connect', onConnect);
  Bluetooth.on('data', onUart);
  Bluetooth.on('line', onWrite);
}

export function send(type: number, seq: number, body: Body): void {
  const value = encodePacket(type, seq, body);
  try {
    if (uartLine === undefined)
      NRF.updateServices({ [SERVICE_UUID]: { [NOTIFY_UUID]: { value, notify: true } } });
    else Bluetooth.write(BOARD_MARK + btoa(value) + '\n');
  } catch {
    // After an update the service is not live until a disconnect. To the host this is one more lost packet.
  }
}

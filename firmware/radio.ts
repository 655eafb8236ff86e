import { encodePacket, type Body } from '../shared/wire/packet.js';
import { FIRST_PART, NOTIFY_UUID, PACKET_BYTES, SERVICE_UUID, WRITE_UUID } from '../shared/wire/protocol.js';
import { storePart } from './parts.js';

/** Left alone, an idle link slows to 200 ms. At 15 ms an adapter still has time for five links. */
const CONNECTION_INTERVAL_MS = 15;

function fixInterval(): void {
  try {
    NRF.setConnectionInterval(CONNECTION_INTERVAL_MS);
  } catch {
    // The stack is busy with another change. It has noted the wish, and asks for it afterwards.
  }
}

let onPacket: (bytes: Uint8Array) => void;

/** Every token here is paid for 22 times a view, even one that is skipped. */
function onWrite(event: { data: ArrayBuffer }): void {
  const bytes = new Uint8Array(event.data);
  if (bytes[0] >= FIRST_PART) storePart(bytes);
  else onPacket(bytes);
}

/** The listener gets every packet but the parts of long requests. */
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
  // Only a board that is connected asks the host for it.
  NRF.on('connect', fixInterval);
}

export function send(type: number, seq: number, body: Body): void {
  const value = encodePacket(type, seq, body);
  try {
    NRF.updateServices({ [SERVICE_UUID]: { [NOTIFY_UUID]: { value, notify: true } } });
  } catch {
    // After an update the service is not live until a disconnect. To the host this is one more lost packet.
  }
}

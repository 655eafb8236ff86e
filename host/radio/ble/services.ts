import { NOTIFY_UUID, SERVICE_UUID, WRITE_UUID } from '../../../shared/wire/protocol.js';
import type { Service } from '../radio.js';

interface Gatt {
  readonly service: string;
  readonly write: string;
  readonly notify: string;
  readonly isAcknowledged: boolean;
}

export const GATT: Record<Service, Gatt> = {
  // The protocol has its own acknowledgements.
  robot: { service: SERVICE_UUID, write: WRITE_UUID, notify: NOTIFY_UUID, isAcknowledged: false },
  // The Nordic UART has none, and macOS drops unacknowledged writes that come too fast.
  repl: {
    service: '6e400001-b5a3-f393-e0a9-e50e24dcca9e',
    write: '6e400002-b5a3-f393-e0a9-e50e24dcca9e',
    notify: '6e400003-b5a3-f393-e0a9-e50e24dcca9e',
    isAcknowledged: true,
  },
};

/** A UUID as noble spells it. */
export const bareUuid = (uuid: string): string => uuid.replaceAll('-', '');

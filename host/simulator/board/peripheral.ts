import { PACKET_BYTES } from '../../../shared/wire/protocol.js';
import type { Random } from '../../model/random.js';
import type { Service } from '../../radio/radio.js';
import type { BoardConnection, Central } from './board.js';

/** A random static Bluetooth address, with its top bits set, as a chip is given in the factory. */
export function randomAddress(random: Random): string {
  const byte = () =>
    Math.floor(random() * 256)
      .toString(16)
      .padStart(2, '0');
  return ['c4', ...Array.from({ length: 5 }, byte)].join(':');
}

/** What the interpreter is told by the radio below it. */
interface PeripheralEvents {
  connected(): void;
  disconnected(): void;
  written(service: Service, packet: Uint8Array): void;
}

/** A board's BLE stack. It outlives a reset of the interpreter, and so does its connection. */
export class Peripheral {
  private isOn = false;
  private central?: Central;
  /** Whether the program has set the robot service, and whether it is live, which it becomes between connections. */
  private service = { isSet: false, isLive: false };

  constructor(private readonly events: PeripheralEvents) {}

  get isConnected(): boolean {
    return this.central !== undefined;
  }

  powerOn(): void {
    this.isOn = true;
  }

  powerOff(): void {
    const { central } = this;
    this.isOn = false;
    this.central = undefined;
    this.setRobotService(false);
    central?.dropped('power');
  }

  setRobotService(isSet: boolean): void {
    this.service = { isSet, isLive: isSet && !this.central };
  }

  offers(service: Service): boolean {
    return service === 'repl' || this.service.isLive;
  }

  accept(central: Central): BoardConnection | undefined {
    if (!this.isOn || this.central) return undefined;
    this.central = central;
    this.events.connected();
    return {
      write: (service, packet) => {
        if (this.central === central && this.offers(service)) this.events.written(service, packet);
      },
      close: () => {
        if (this.central === central) this.end();
      },
    };
  }

  notify(service: Service, bytes: Uint8Array): void {
    if (!this.offers(service)) return;
    for (let at = 0; at < bytes.length; at += PACKET_BYTES) {
      this.central?.notify(service, bytes.subarray(at, at + PACKET_BYTES));
    }
  }

  hangUp(): void {
    const { central } = this;
    if (!central) return;
    this.end();
    central.dropped('hung-up');
  }

  private end(): void {
    this.central = undefined;
    this.setRobotService(this.service.isSet);
    this.events.disconnected();
  }
}

import type { Peripheral } from '@stoprocent/noble';
import type { Service } from '../radio.js';
import type { Clock } from '../../system/clock.js';
import { bareUuid, GATT } from './services.js';
import { bluetoothSystem } from './system.js';
import { GattConnection } from '../gatt-connection.js';

/** BlueZ counts its discovery of the services as part of connecting. */
const CONNECT_MS = 8000;
/** BlueZ waits 2 s before it ends a link. */
const HANG_UP_MS = 4000;
/** Windows says "connected" at once, and makes the link at the first request. Requests queue, and each may take this. */
const REQUEST_MS = 7000;
const SLOW_CALL_MS = 2 * REQUEST_MS + 1000;

/** One link through noble. */
export class BleConnection extends GattConnection {
  constructor(
    readonly peripheral: Peripheral,
    clock: Clock,
    readonly markWrongDevice?: () => void,
  ) {
    super(clock, bluetoothSystem() === 'win32' ? SLOW_CALL_MS : undefined);
  }

  /** `ahead` is how many other links are being made. */
  async open(ahead: number): Promise<void> {
    // An attempt that was given up may have got through after all.
    if (this.peripheral.state !== 'connected') {
      await this.call('connecting', () => this.peripheral.connectAsync(), CONNECT_MS);
    }
    this.peripheral.on('disconnect', this.end);
    await this.call('reading its services', () => this.discover(), SLOW_CALL_MS + ahead * REQUEST_MS);
  }

  close(): Promise<void> {
    if (this.isOver) return this.closed;
    this.abandon();
    const { peripheral } = this;
    if (peripheral.state === 'connected') {
      peripheral.off('disconnect', this.end).on('disconnect', this.end);
      void this.closed.then(this.clock.after(HANG_UP_MS, this.end));
      peripheral.disconnect();
    } else {
      peripheral.cancelConnect();
      this.end();
    }
    return this.closed;
  }

  private readonly end = (): void => {
    this.abandon();
    this.peripheral.off('disconnect', this.end);
    this.markClosed();
  };

  private async discover(): Promise<void> {
    const wanted = Object.entries(GATT);
    const found = await this.peripheral.discoverServicesAsync(
      wanted.map(([, gatt]) => bareUuid(gatt.service)),
    );
    for (const [name, gatt] of wanted) {
      const service = found.find(({ uuid }) => uuid === bareUuid(gatt.service));
      // A late answer belongs to a later connection, whose own discovery must not be disturbed.
      if (!service || this.isOver) continue;
      const characteristics = await service.discoverCharacteristicsAsync([]);
      const [write, notify] = [gatt.write, gatt.notify].map((wantedUuid) =>
        characteristics.find(({ uuid }) => uuid === bareUuid(wantedUuid)),
      );
      if (!write || !notify) continue;
      this.pipes.set(name as Service, {
        write: (packet) => write.writeAsync(Buffer.from(packet), !gatt.isAcknowledged),
        subscribe(onPacket) {
          notify.removeAllListeners('data');
          notify.on('data', (data) => data && onPacket(Uint8Array.from(data)));
          return notify.subscribeAsync();
        },
      });
    }
    this.requireService();
  }
}

import type { Characteristic, Peripheral } from '@stoprocent/noble';
import { HardwareError, messageOf } from '../../system/errors.js';
import type { Connection, Service } from '../radio.js';
import type { Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { bareUuid, GATT } from './services.js';

/** BlueZ counts its discovery of the services as part of connecting. */
const CONNECT_MS = 8000;
/** Longer than the 4 s in which the adapter gives up on a link by itself. */
const CALL_MS = 5000;
/** BlueZ waits 2 s before it ends a link. */
const HANG_UP_MS = 4000;

interface Pipe {
  readonly write: Characteristic;
  readonly notify: Characteristic;
}

/** One link through noble. A call that fails or is late ends it, so it never seems alive when it is not. */
export class BleConnection implements Connection {
  private markClosed!: () => void;
  readonly closed = new Promise<void>((resolve) => (this.markClosed = resolve));
  private isOver = false;
  private readonly pipes = new Map<Service, Pipe>();
  /** Noble never settles a call on a link that has gone. */
  private readonly abandons = new Set<() => void>();
  /** Noble keeps one callback a characteristic, and forgets the first of two writes that overlap. */
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly peripheral: Peripheral,
    private readonly clock: Clock,
  ) {}

  async open(): Promise<void> {
    // An attempt that was given up may have got through after all.
    if (this.peripheral.state !== 'connected') {
      await this.call('connecting', () => this.peripheral.connectAsync(), CONNECT_MS);
    }
    this.peripheral.on('disconnect', this.end);
    await this.call('reading its services', () => this.discover());
  }

  offers(service: Service): boolean {
    return this.pipes.has(service);
  }

  listen(service: Service, onPacket: (packet: Uint8Array) => void): Promise<void> {
    return this.call('subscribing', () => {
      const { notify } = this.pipe(service);
      notify.removeAllListeners('data');
      notify.on('data', (data) => data && !this.isOver && onPacket(Uint8Array.from(data)));
      return notify.subscribeAsync();
    });
  }

  write(service: Service, packet: Uint8Array): Promise<void> {
    const data = Buffer.from(packet);
    const send = () => this.pipe(service).write.writeAsync(data, !GATT[service].isAcknowledged);
    const written = this.lastWrite.then(() => this.call('writing', send));
    this.lastWrite = written.catch(() => {});
    return written;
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

  private abandon(): void {
    this.isOver = true;
    for (const abandon of this.abandons) abandon();
  }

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
      if (write && notify) this.pipes.set(name as Service, { write, notify });
    }
    if (this.pipes.size === 0) throw new HardwareError("it offers none of an Espruino board's services");
  }

  private pipe(service: Service): Pipe {
    const pipe = this.pipes.get(service);
    if (!pipe) throw new HardwareError(`it does not offer the ${service} service`);
    return pipe;
  }

  private async call<T>(doing: string, start: () => Promise<T>, limitMs = CALL_MS): Promise<T> {
    let abandon!: () => void;
    const work = new Promise<T>((resolve, reject) => {
      abandon = () => reject(new HardwareError(`the connection was lost while ${doing}`));
      if (this.isOver) abandon();
      else start().then(resolve, reject);
    });
    const late = () => new HardwareError(`${doing} took more than ${limitMs / 1000} s`);
    this.abandons.add(abandon);
    try {
      return await within(this.clock, limitMs, work, late);
    } catch (error) {
      void this.close();
      throw error instanceof HardwareError
        ? error
        : new HardwareError(`${doing} failed (${messageOf(error)})`);
    } finally {
      this.abandons.delete(abandon);
    }
  }
}

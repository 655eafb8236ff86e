import type { Clock } from '../system/clock.js';
import { within } from '../system/deadline.js';
import { HardwareError, messageOf } from '../system/errors.js';
import type { Connection, Service } from './radio.js';

/** The limit on one Bluetooth call, longer than the 4 s in which the adapter gives up on a link by itself. */
const CALL_MS = 5000;

/** A service's two characteristics, in whichever Bluetooth library. */
interface Pipe {
  subscribe(onPacket: (packet: Uint8Array) => void): Promise<unknown>;
  write(packet: Uint8Array): Promise<unknown>;
}

/** One link to a board. A call that fails or is late ends it, so it never seems alive when it is not. */
export abstract class GattConnection implements Connection {
  protected markClosed!: () => void;
  readonly closed = new Promise<void>((resolve) => (this.markClosed = resolve));
  protected isOver = false;
  protected readonly pipes = new Map<Service, Pipe>();
  /** Each rejects a pending call, which a library may never settle once the link has gone. */
  private readonly abandons = new Set<() => void>();
  /** Calls run one at a time: of two that overlap, noble forgets the first and a browser refuses the second. */
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(
    protected readonly clock: Clock,
    private readonly callMs = CALL_MS,
  ) {}

  abstract close(): Promise<void>;

  offers(service: Service): boolean {
    return this.pipes.has(service);
  }

  listen(service: Service, onPacket: (packet: Uint8Array) => void): Promise<void> {
    return this.inTurn('subscribing', () =>
      this.pipe(service).subscribe((packet) => this.isOver || onPacket(packet)),
    );
  }

  write(service: Service, packet: Uint8Array): Promise<void> {
    const copy = Uint8Array.from(packet);
    return this.inTurn('writing', () => this.pipe(service).write(copy));
  }

  protected requireService(): void {
    if (this.pipes.size === 0) throw new HardwareError("it offers none of an Espruino board's services");
  }

  protected abandon(): void {
    this.isOver = true;
    for (const abandon of this.abandons) abandon();
  }

  protected async call<T>(doing: string, start: () => Promise<T>, limitMs = this.callMs): Promise<T> {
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

  private async inTurn(doing: string, start: () => Promise<unknown>): Promise<void> {
    const done = this.lastCall.then(() => this.call(doing, start));
    this.lastCall = done.catch(() => {});
    await done;
  }

  private pipe(service: Service): Pipe {
    const pipe = this.pipes.get(service);
    if (!pipe) throw new HardwareError(`it does not offer the ${service} service`);
    return pipe;
  }
}

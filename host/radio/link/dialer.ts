import { PROTOCOL_VERSION } from '../../../shared/wire/protocol.js';
import type { Connection, Radio } from '../radio.js';
import type { Cancel } from '../../system/clock.js';
import { failedWith } from './error.js';
import { otherVersion } from './handshake.js';
import type { LinkPool, PoolMember } from './pool.js';
import { openSession, type Session, type SessionOptions } from './session.js';

export interface DialerOptions extends SessionOptions {
  readonly radio: Radio;
  readonly pool: LinkPool;
}

interface DialerEvents {
  connected(session: Session): void;
  /** A session has ended without being asked to. */
  lost(): void;
  /** An attempt to connect has failed. Another follows while the link is wanted. */
  failed(error: unknown): void;
}

const REDIAL_MS = 250;

/** Keeps one robot connected for as long as anyone wants it and the pool has a slot for it. */
export class Dialer implements PoolMember {
  session?: Session;
  private connection?: Connection;
  /** The callers of `want` that have been granted a slot. */
  private readonly users = new Set<object>();
  /** The attempt or the hang-up in progress. One at a time, so the robot never takes two of the adapter's links. */
  private busy?: Promise<void>;
  private cancelRedial?: Cancel;
  private isHangingUp = false;

  constructor(
    private readonly address: string,
    private readonly options: DialerOptions,
    private readonly events: DialerEvents,
  ) {}

  get isWanted(): boolean {
    return this.users.size > 0;
  }

  /** Wants the robot connected until cancelled. `onGranted` and `onRevoked` tell when it may connect. */
  want(onGranted: () => void, onRevoked?: () => void): Cancel {
    const user = {};
    const granted = () => {
      this.users.add(user);
      this.dial();
      onGranted();
    };
    const leave = this.options.pool.claim(this, granted, () => {
      this.users.delete(user);
      onRevoked?.();
    });
    return () => {
      this.users.delete(user);
      leave();
    };
  }

  /** Ends the connection or the attempt. If the robot is still wanted, a new attempt follows. */
  hangUp(): Promise<void> {
    this.isHangingUp = true;
    this.cancelRedial?.();
    this.cancelRedial = undefined;
    return this.occupy(Promise.all([this.disconnect(), this.busy]));
  }

  private occupy(work: Promise<unknown>): Promise<void> {
    const busy = work.then(() => {
      if (this.busy !== busy) return;
      this.busy = undefined;
      this.isHangingUp = false;
      this.dial();
    });
    return (this.busy = busy);
  }

  private dial(): void {
    if (this.isWanted && !this.session && !this.busy && !this.cancelRedial) void this.occupy(this.attempt());
  }

  private async attempt(): Promise<void> {
    try {
      const { pool, radio } = this.options;
      const connection = (this.connection = await pool.dial(this, () => radio.connect(this.address)));
      if (this.isHangingUp) return await this.disconnect();
      const session = await openSession(connection, { ...this.options, address: this.address });
      if (this.isHangingUp) return;
      if (session.hello.version !== PROTOCOL_VERSION) throw otherVersion(session.hello.version);
      void connection.closed.then(() => this.session === session && this.lose());
      this.events.connected((this.session = session));
    } catch (error) {
      if (failedWith(error, 'impostor')) this.connection?.markWrongDevice?.();
      await this.disconnect();
      if (this.isHangingUp) return;
      this.cancelRedial = this.options.clock.after(REDIAL_MS, () => {
        this.cancelRedial = undefined;
        this.dial();
      });
      this.events.failed(error);
    }
  }

  private lose(): void {
    this.session = this.connection = undefined;
    this.events.lost();
    this.dial();
  }

  private async disconnect(): Promise<void> {
    const { connection } = this;
    this.session = this.connection = undefined;
    // A connection that will not close is as good as gone: its radio has given up on it by a deadline.
    await connection?.close().catch(() => {});
  }
}

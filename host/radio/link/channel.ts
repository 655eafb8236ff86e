import { decodePacket, type Packet } from '../../../shared/wire/packet.js';
import type { Clock } from '../../system/clock.js';
import { LinkError } from './error.js';
import type { Exchange } from './exchanges.js';

/** Carries packets over a connection, on gatherbot's service or on the UART. */
export interface Pipe {
  readonly closed: Promise<void>;
  listen(onPacket: (packet: Uint8Array) => void): Promise<void>;
  write(packet: Uint8Array): Promise<void>;
}

interface Waiter {
  receive(packet: Packet): void;
  fail(error: LinkError): void;
}

/** Holds one exchange at a time over a connection that may lose any packet. */
export class Channel {
  /** The time from the last try of the last exchange to its result. */
  roundTripMs?: number;
  /** Gets every packet, whether or not an exchange waits for it. */
  onPacket?: (packet: Packet) => void;
  private waiter?: Waiter;
  private isClosed = false;

  constructor(
    private readonly pipe: Pipe,
    private readonly clock: Clock,
    private readonly retryMs: number,
  ) {
    void pipe.closed.then(() => {
      this.isClosed = true;
      this.waiter?.fail(new LinkError('lost'));
    });
  }

  listen(): Promise<void> {
    return this.pipe.listen((bytes) => {
      const packet = decodePacket(bytes);
      if (!packet) return;
      this.onPacket?.(packet);
      this.waiter?.receive(packet);
    });
  }

  /** A write that fails is one more lost packet: a retry follows, or the connection's end. */
  write(packet: Uint8Array): Promise<void> {
    return this.pipe.write(packet).catch(() => {});
  }

  /** Ends the exchange in progress, if any, so that no more of its packets go out. */
  abandon(error?: LinkError): void {
    this.waiter?.fail(error ?? new LinkError('interrupted'));
  }

  /** Retries until there is a result, the deadline passes, or the connection ends. */
  runExchange<Result>(exchange: Exchange<Result>, deadlineMs = Infinity): Promise<Result> {
    this.abandon();
    if (this.isClosed) return Promise.reject(new LinkError('lost'));
    const { clock } = this;
    return new Promise((resolve, reject) => {
      const giveUp = () => waiter.fail(new LinkError('silent'));
      const cancelDeadline = deadlineMs < Infinity ? clock.after(deadlineMs, giveUp) : undefined;
      let cancelRetry: (() => void) | undefined;
      let sentMs = 0;

      const attempt = async () => {
        sentMs = clock.nowMs();
        for (const packet of exchange.packets()) if (this.waiter === waiter) await this.write(packet);
        if (this.waiter === waiter) cancelRetry = clock.after(this.retryMs, () => void attempt());
      };
      const finish = () => {
        this.waiter = undefined;
        cancelDeadline?.();
        cancelRetry?.();
      };
      const waiter: Waiter = {
        fail(error) {
          finish();
          reject(error);
        },
        receive: (packet) => {
          try {
            const result = exchange.receive(packet);
            if (result === undefined) return;
            this.roundTripMs = clock.nowMs() - sentMs;
            finish();
            resolve(result);
          } catch (error) {
            waiter.fail(error as LinkError);
          }
        },
      };
      this.waiter = waiter;
      void attempt();
    });
  }
}

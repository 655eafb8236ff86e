import { MAX_REQUEST_BYTES, REPORT, STOP } from '../../../shared/wire/protocol.js';
import { messageOf } from '../../system/errors.js';
import type { Cancel } from '../../system/clock.js';
import { Dialer, type DialerOptions } from './dialer.js';
import { failedWith, LinkError } from './error.js';
import { EMPTY, type Hello, type NoteListener, type Session } from './session.js';

interface LinkOptions extends DialerOptions {
  /** How long a request may go without a reply or a new connection. */
  readonly patienceMs: number;
}

type LinkEvent = 'lost' | 'reconnected' | 'rebooted';

interface Request {
  readonly type: number;
  readonly body: Uint8Array;
  readonly resolve: (reply: DataView) => void;
  readonly reject: (error: unknown) => void;
  /** Given when it is first sent, and kept over reconnects, which is what makes it run once. */
  seq?: number;
  /** The session in which it is being tried. */
  session?: Session;
  renewals: number;
  /** How many attempts to connect have failed. */
  failures: number;
}

/** A board that connects is alive, which renews a request's deadline. But a flapping link must not hang a run. */
const MAX_RENEWALS = 20;
/** A stop that is not answered in this time hangs up instead, which halts the motors too. */
const STOP_MS = 1000;
/** A request waits for at least this many attempts to connect, however long the radio takes over each. */
const FEWEST_ATTEMPTS = 2;
const OVERTIME_MS = 500;

/** The host's line to one robot. It outlives connections, and runs requests one at a time, in order. */
export class RobotLink {
  /** What the board said in the latest handshake. */
  hello?: Hello;
  roundTripMs?: number;
  /** How often the board has been found to have forgotten its state. */
  reboots = 0;

  private readonly dialer: Dialer;
  private readonly queue: Request[] = [];
  /** The queue's claim on the pool, while it holds anything. */
  private leave?: Cancel;
  private hasSlot = false;
  private cancelDeadline?: Cancel;
  private readonly holds = new Set<Cancel>();
  private readonly noteListeners = new Set<NoteListener>();
  private readonly eventListeners = new Set<(event: LinkEvent) => void>();
  /** Why the last attempt to connect failed, if none has succeeded since. */
  private problem?: unknown;
  private stopping?: Promise<void>;
  private refusals = 0;
  private wasLost = false;
  private isClosed = false;

  constructor(
    address: string,
    private readonly options: LinkOptions,
  ) {
    this.dialer = new Dialer(address, options, {
      connected: (session) => this.resume(session),
      lost: () => this.noteLoss(),
      failed: (error) => this.noteFailure(error),
    });
  }

  get connected(): boolean {
    return this.dialer.session !== undefined;
  }

  get connecting(): boolean {
    return !this.connected && this.dialer.isWanted;
  }

  /** Runs exactly once, whatever the radio does, or rejects with a LinkError. */
  request(type: number, body = EMPTY): Promise<DataView> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw new LinkError('closed');
      if (body.length > MAX_REQUEST_BYTES)
        throw new RangeError(`A request of ${body.length} bytes is too long.`);
      this.queue.push({ type, body, resolve, reject, renewals: 0, failures: 0 });
      this.leave ??= this.dialer.want(
        () => this.onSlotGranted(),
        () => this.onSlotRevoked(),
      );
    });
  }

  /** Sends a note, if the robot is connected. */
  send(type: number, body = EMPTY): void {
    this.dialer.session?.send(type, body);
  }

  onNote(listener: NoteListener): Cancel {
    this.noteListeners.add(listener);
    return () => this.noteListeners.delete(listener);
  }

  onEvent(listener: (event: LinkEvent) => void): Cancel {
    this.eventListeners.add(listener);
    return () => this.eventListeners.delete(listener);
  }

  /** Waits for one of the adapter's links and connects. The robot keeps it, and is redialled, until cancelled. */
  async hold(): Promise<Cancel> {
    const release = this.dialer.want(() => {});
    this.holds.add(release);
    const cancel = () => this.holds.delete(release) && release();
    try {
      if (!this.connected) await this.request(REPORT);
    } catch (error) {
      if (!failedWith(error, 'rebooted')) {
        cancel();
        throw error;
      }
    }
    return cancel;
  }

  /** Overtakes every request and halts the motors. Never rejects: a robot with no link has stopped itself. */
  stop(): Promise<void> {
    const interrupted = new LinkError('interrupted');
    if (this.stopping) {
      for (const request of this.queue.filter(({ type }) => type !== STOP)) this.settle(request, interrupted);
      return this.stopping;
    }
    this.failAll(interrupted);
    if (!this.connected) return Promise.resolve();
    const ended = () => void (this.stopping = undefined);
    return (this.stopping = this.request(STOP).then(ended, ended));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.failAll(new LinkError('closed'));
    for (const release of this.holds) release();
    await this.dialer.hangUp();
  }

  private onSlotGranted(): void {
    this.hasSlot = true;
    this.advance();
  }

  /** Suspends the deadline: time spent waiting for a slot does not count as the robot's silence. */
  private onSlotRevoked(): void {
    this.hasSlot = false;
    this.cancelDeadline?.();
    this.cancelDeadline = undefined;
    if (this.queue[0]) this.queue[0].renewals = 0;
  }

  private resume(session: Session): void {
    const [request] = this.queue;
    const hasRebooted = this.hello !== undefined && this.hello.bootId !== session.hello.bootId;
    // A number that no longer fits means that another host has had the board in the meantime.
    const isOutOfStep = request?.seq !== undefined && !session.canResume(request.seq);
    this.hello = session.hello;
    this.problem = undefined;
    session.onNote = (type, body) => this.noteListeners.forEach((listener) => listener(type, body));
    if (hasRebooted || isOutOfStep) {
      this.reboots++;
      this.failAll(new LinkError('rebooted'));
      this.emit('rebooted');
    } else if (this.wasLost) this.emit('reconnected');
    this.wasLost = false;
    this.advance();
  }

  private noteFailure(error: unknown): void {
    this.problem = error;
    if (this.queue[0]) this.queue[0].failures++;
    if (failedWith(error, 'lost')) this.renewDeadline();
    // Give up only at the second refusal, and never on a board that has worked: a booting board has no service yet.
    else if (error instanceof LinkError && error.fix && !this.hello && ++this.refusals > 1)
      this.failAll(error);
  }

  private noteLoss(): void {
    if (!this.wasLost) this.emit('lost');
    this.wasLost = true;
  }

  private advance(): void {
    const [request] = this.queue;
    const { session } = this.dialer;
    if (!request || !this.hasSlot) return;
    const isNewSession = session !== undefined && request.session !== session;
    if (isNewSession || !this.cancelDeadline) this.renewDeadline();
    if (!isNewSession) return;
    request.session = session;
    request.seq ??= session.nextSeq();
    session.perform(request.seq, request.type, request.body).then(
      (reply) => {
        this.roundTripMs = session.roundTripMs;
        this.settle(request, reply);
      },
      (error) => failedWith(error, 'fault') && this.settle(request, error),
    );
  }

  private renewDeadline(): void {
    const [request] = this.queue;
    if (!request || !this.hasSlot || request.renewals++ > MAX_RENEWALS) return;
    const patienceMs = request.type === STOP ? STOP_MS : this.options.patienceMs;
    this.cancelDeadline?.();
    this.cancelDeadline = this.options.clock.after(patienceMs, () => this.giveUp());
  }

  private giveUp(): void {
    const [{ type, failures, renewals }] = this.queue;
    const isUntried = failures < FEWEST_ATTEMPTS || this.options.pool.isInDoubt(this.dialer);
    if (isUntried && !this.connected && type !== STOP && renewals <= MAX_RENEWALS) {
      this.cancelDeadline = this.options.clock.after(OVERTIME_MS, () => this.giveUp());
      return;
    }
    const cause = this.problem && !failedWith(this.problem, 'silent') ? messageOf(this.problem) : '';
    // An adapter's problem comes with its fix on a second line.
    const detail = cause && ` (${cause.replaceAll('\n', ' ')})`;
    const wasConnected = this.connected;
    // Packets still in flight are lost with the connection, so the request cannot run after it has failed.
    void this.dialer.hangUp();
    const error = new LinkError('silent', `it does not answer${detail}`, wasConnected);
    // A stop has had little time, so its failure says nothing about the requests behind it.
    if (type === STOP) this.settle(this.queue[0], error);
    else this.failAll(error);
    if (wasConnected) this.noteLoss();
  }

  private failAll(error: LinkError): void {
    for (const request of this.queue.toReversed()) this.settle(request, error);
  }

  private settle(request: Request, outcome: DataView | LinkError): void {
    const index = this.queue.indexOf(request);
    if (index < 0) return;
    this.queue.splice(index, 1);
    if (outcome instanceof LinkError) request.reject(outcome);
    else request.resolve(outcome);
    if (index > 0) return;
    this.cancelDeadline?.();
    this.cancelDeadline = undefined;
    if (this.queue.length > 0) return this.advance();
    this.leave?.();
    this.leave = undefined;
    this.hasSlot = false;
  }

  private emit(event: LinkEvent): void {
    for (const listener of this.eventListeners) listener(event);
  }
}

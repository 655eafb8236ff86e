import type { Cancel, Clock } from '../system/clock.js';
import type { RemoteRobot } from './remote-robot.js';

/** The pause after a call that is not answered, which has tied up a link for as long as a robot may be silent. */
const PAUSE_MS = 10_000;

/** Calls the robots that were dropped for silence, one at a time and in turn, while the run goes on. */
export class SilentRobots {
  private readonly waiting: RemoteRobot[] = [];
  private readonly calls = new Set<Promise<void>>();
  private readonly returned: RemoteRobot[] = [];
  private cancelNextCall?: Cancel;
  private isStopped = false;

  constructor(private readonly clock: Clock) {}

  add(robot: RemoteRobot): void {
    this.waiting.push(robot);
    this.callNextAfter(PAUSE_MS);
  }

  /** The robots that have answered since last time. */
  takeReturned(): RemoteRobot[] {
    return this.returned.splice(0).filter(({ absence }) => absence === 'silent');
  }

  /** Calls all at once, and waits for their answers, but no longer than `limitMs`. True if any robot is back. */
  async callAll(limitMs: number): Promise<boolean> {
    let cancel: Cancel = () => {};
    const late = new Promise<void>((resolve) => (cancel = this.clock.after(limitMs, resolve)));
    let isOver = false;
    const callWaiting = async () => {
      if (!isOver) await Promise.all(this.waiting.splice(0).map((robot) => this.call(robot)));
    };
    // A call that began earlier may give up meanwhile, and is then made again.
    const earlier = [...this.calls].map((call) => call.then(callWaiting));
    await Promise.race([late, Promise.all([callWaiting(), ...earlier])]);
    isOver = true;
    cancel();
    return this.returned.some(({ absence }) => absence === 'silent');
  }

  stop(): void {
    this.isStopped = true;
    this.cancelNextCall?.();
  }

  private callNextAfter(delayMs: number): void {
    if (this.isStopped || this.cancelNextCall || this.calls.size > 0 || this.waiting.length === 0) return;
    this.cancelNextCall = this.clock.after(delayMs, () => {
      this.cancelNextCall = undefined;
      if (this.calls.size === 0 && this.waiting.length > 0) void this.call(this.waiting.shift()!);
      this.callNextAfter(0);
    });
  }

  private async call(robot: RemoteRobot): Promise<void> {
    if (robot.absence !== 'silent' || this.isStopped) return;
    // The robot may have made a move that it never confirmed, so put it back on the cell that the run knows.
    robot.place(robot.cell);
    const end = (list: RemoteRobot[], pauseMs: number) => {
      list.push(robot);
      this.calls.delete(call);
      this.callNextAfter(pauseMs);
    };
    const call = robot.report().then(
      () => end(this.returned, 0),
      () => end(this.waiting, PAUSE_MS),
    );
    this.calls.add(call);
    await call;
  }
}

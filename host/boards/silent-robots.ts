import type { Clock } from '../system/clock.js';
import type { RemoteRobot } from './remote-robot.js';

/**
 * The pause between calls to silent robots. A call that is not answered ties up a link for as long as a robot may be
 * silent.
 */
const PAUSE_MS = 10_000;

/** Calls the robots that were dropped for silence, one at a time and in turn, while the run goes on. */
export class SilentRobots {
  private readonly waiting: RemoteRobot[] = [];
  private readonly returned: RemoteRobot[] = [];
  private nextCallMs = 0;

  constructor(private readonly clock: Clock) {}

  add(robot: RemoteRobot): void {
    this.waiting.push(robot);
    this.nextCallMs = Math.max(this.nextCallMs, this.clock.nowMs() + PAUSE_MS);
  }

  /** Returns the robots that have answered since last time, and starts the next call if one is due. */
  takeReturned(): RemoteRobot[] {
    const next = this.clock.nowMs() >= this.nextCallMs ? this.waiting.shift() : undefined;
    if (next?.absence === 'silent') void this.call(next);
    return this.returned.splice(0).filter(({ absence }) => absence === 'silent');
  }

  private async call(robot: RemoteRobot): Promise<void> {
    this.nextCallMs = Infinity;
    // The robot may have made a move that it never confirmed, so put it back on the cell that the run knows.
    robot.place(robot.cell);
    await robot.report().then(
      () => this.returned.push(robot),
      () => this.waiting.push(robot),
    );
    this.nextCallMs = this.clock.nowMs() + PAUSE_MS;
  }
}

import type { Clock } from '../system/clock.js';
import type { RemoteRobot } from './remote-robot.js';

/** Between calls. One that is not answered ties up a link for as long as a robot may be silent. */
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

  /** Gives those that have answered since last time, and starts the next call if one is due. */
  takeReturned(): RemoteRobot[] {
    const next = this.clock.nowMs() >= this.nextCallMs ? this.waiting.shift() : undefined;
    if (next?.absence === 'silent') void this.call(next);
    return this.returned.splice(0).filter(({ absence }) => absence === 'silent');
  }

  private async call(robot: RemoteRobot): Promise<void> {
    this.nextCallMs = Infinity;
    // It may have made a move that it never confirmed. The run knows it where it last reported.
    robot.place(robot.cell);
    await robot.report().then(
      () => this.returned.push(robot),
      () => this.waiting.push(robot),
    );
    this.nextCallMs = this.clock.nowMs() + PAUSE_MS;
  }
}

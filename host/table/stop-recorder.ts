import type { Stop } from '../files/config/stops.js';
import { distance } from '../model/geometry.js';
import type { Point } from '../model/types.js';
import { messageOf } from '../system/errors.js';
import type { AnyRobot } from './any-robot.js';

/** A robot that is found this near where it was arranged still has that cell. */
const UNTOUCHED_MM = 20;

/** Stores where the robots have stopped, so that the next run can start from there. */
export class StopRecorder {
  private hasWarned = false;

  constructor(
    private readonly robots: readonly AnyRobot[],
    private readonly write: ((stops: readonly Stop[]) => void) | undefined,
    private readonly notice: (text: string) => void,
  ) {}

  /** For each robot, the place that an earlier fleet arranged it on, if it is still there. */
  untouchedPlaces(stops: readonly (Stop | undefined)[]): (Point | undefined)[] {
    return stops.map((stop, robot) =>
      stop && distance(this.robots[robot].at, stop.pose) <= UNTOUCHED_MM ? stop.placeMm : undefined,
    );
  }

  /** Clears the stored stops. It is called before any robot drives, in case the program dies on the way. */
  forget(): void {
    this.keep([]);
  }

  /** Stores the stop of each robot whose pose is certain. `placesMm` has the places of those just arranged. */
  remember(placesMm?: ReadonlyMap<number, Point>): void {
    this.keep(
      this.robots.flatMap(({ name, pose, wheels, drift, poseGate, isLost, isOnTable }, robot) => {
        if (!isOnTable || isLost || wheels?.unaccounted || poseGate?.isInDoubt) return [];
        return [{ name, pose, trail: drift?.trail, placeMm: placesMm?.get(robot) }];
      }),
    );
  }

  private keep(stops: readonly Stop[]): void {
    try {
      this.write?.(stops);
    } catch (error) {
      if (!this.hasWarned)
        this.notice(`${messageOf(error)} The next run will not know where the robots stopped.`);
      this.hasWarned = true;
    }
  }
}

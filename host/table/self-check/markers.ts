import { bearing, distance, wrapRad } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';
import type { TrackerFrame } from '../tracker/tracker.js';

/** A marker that may be straight or half round, to within this many standard deviations, is taken to be exactly so. */
const STRAIGHT_SIGMAS = 3;
/** On the way, a marker's turn is measured over straight stretches of this many of the tracker's standard deviations. */
const STRETCH_SIGMAS = 25;
/** A stretch is straight while the heading keeps within this. Its bends leave an error of BEND_RAD. */
const STRAIGHT_RAD = 0.2;
const BEND_RAD = 0.04;
/** A stretch that is this many standard deviations off was a push. */
const GATE_SIGMAS = 3;

/** The angle from a robot's heading to its marker's, and the standard deviation of that angle. */
export interface Turn {
  readonly turnRad: number;
  readonly errorRad: number;
}

interface Mount {
  marker: number;
  turn: Turn;
  stretchStart?: Pose;
}

/**
 * Which marker each robot carries, and which way round. A marker goes by the number of the robot under whose name the
 * tracker reports it, and until a self-check says otherwise it lies straight on that robot.
 */
export class Markers {
  private readonly mounts: Mount[] = [];

  constructor(private readonly noiseMm: number) {}

  markerOf(robot: number): number {
    return this.mountOf(robot).marker;
  }

  turnRadOf(robot: number): number {
    const { turnRad, errorRad } = this.mountOf(robot).turn;
    const straightRad = Math.PI * Math.round(turnRad / Math.PI);
    return Math.abs(turnRad - straightRad) <= STRAIGHT_SIGMAS * errorRad ? straightRad : turnRad;
  }

  /** Puts a marker on a robot. The robot that was thought to have it gets the other. */
  assign(robot: number, marker: number): void {
    this.mountOf(Math.max(robot, marker));
    const mount = this.mounts[robot];
    this.mounts.find((other) => other.marker === marker)!.marker = mount.marker;
    mount.marker = marker;
  }

  setTurn(robot: number, turn: Turn): void {
    Object.assign(this.mountOf(robot), { turn, stretchStart: undefined });
  }

  /** The pose of a robot whose marker has this pose. */
  poseOf(robot: number, pose: Pose): Pose {
    const turnRad = this.turnRadOf(robot);
    return turnRad === 0 ? pose : [pose[0], pose[1], wrapRad(pose[2] - turnRad)];
  }

  /** Turns a frame of markers into one of robots. */
  byRobot(frame: TrackerFrame): TrackerFrame {
    const poses = frame.poses.map((_, robot) => {
      const pose = frame.poses[this.markerOf(robot)];
      return pose ? this.poseOf(robot, pose) : null;
    });
    return { ...frame, poses };
  }

  /** Refines a marker's turn from its poses on the way, since wheels go only along their robot's heading. */
  refine(robot: number, pose: Pose | null): void {
    const mount = this.mountOf(robot);
    const { stretchStart: from, turn } = mount;
    if (!pose || !from || Math.abs(wrapRad(pose[2] - from[2])) > STRAIGHT_RAD) {
      mount.stretchStart = pose ?? undefined;
      return;
    }
    const lengthMm = distance(from, pose);
    if (lengthMm < STRETCH_SIGMAS * this.noiseMm) return;
    mount.stretchStart = pose;
    const headingRad = from[2] + wrapRad(pose[2] - from[2]) / 2 - turn.turnRad;
    // Either end of a robot may lead.
    const offRad = wrapRad(2 * (headingRad - bearing([from[0], from[1]], [pose[0], pose[1]]))) / 2;
    const variance = turn.errorRad ** 2 + 2 * (this.noiseMm / lengthMm) ** 2 + BEND_RAD ** 2;
    if (offRad ** 2 > GATE_SIGMAS ** 2 * variance) return;
    const gain = turn.errorRad ** 2 / variance;
    mount.turn = { turnRad: turn.turnRad + gain * offRad, errorRad: turn.errorRad * Math.sqrt(1 - gain) };
  }

  private mountOf(robot: number): Mount {
    while (this.mounts.length <= robot)
      this.mounts.push({ marker: this.mounts.length, turn: { turnRad: 0, errorRad: 0 } });
    return this.mounts[robot];
  }
}

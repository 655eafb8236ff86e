import type { Pose } from '../../model/types.js';

/** The same angle, from -pi to pi. */
export function wrapRad(angleRad: number): number {
  return angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
}

/** The pose that is `local` as seen from `frame`. */
export function compose(frame: Pose, local: Pose): Pose {
  const cos = Math.cos(frame[2]);
  const sin = Math.sin(frame[2]);
  return [
    frame[0] + cos * local[0] - sin * local[1],
    frame[1] + sin * local[0] + cos * local[1],
    wrapRad(frame[2] + local[2]),
  ];
}

/** The frame from which `pose` is seen as `local`. */
export function frameOf(pose: Pose, local: Pose): Pose {
  const turnRad = wrapRad(pose[2] - local[2]);
  const [xMm, yMm] = compose([0, 0, turnRad], local);
  return [pose[0] - xMm, pose[1] - yMm, turnRad];
}

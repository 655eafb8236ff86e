import type { Point, Pose } from '../../../model/types.js';
import { bearing, between, distance, mix, wrapRad } from '../../../model/geometry.js';
import { polyline, type Viewport } from '../../../export/drawing.js';
import type { Recording, Sample } from '../../../export/recording.js';
import type { Player } from '../player.js';
import { countUpTo, fractionAt } from '../timeline.js';
import type { RobotState } from './robot-state.js';
import { ease } from './use-viewport.js';

/** A point's round: it looks and turns, travels, and rests. */
const [LEAVES, ARRIVES] = [0.3, 0.88];
/** A body's trail is this many samples long, of which it draws every few. */
const [TRAIL_SAMPLES, TRAIL_STRIDE] = [400, 5];

/** A robot at one instant, in pixels. */
export interface DrawnRobot {
  readonly state: RobotState;
  /** Its place on the table. */
  readonly ground: Point;
  /** Where it is drawn: above its place, if it stands on others. */
  readonly at: Point;
  readonly headingRad: number;
  /** The place of the tower that it counts towards just now. None while it is on its way. */
  readonly tower?: Point;
}

const prefersStill = matchMedia('(prefers-reduced-motion: reduce)');

const turned = (fromRad: number, toRad: number, fraction: number): number =>
  fromRad + wrapRad(toRad - fromRad) * fraction;

const samplesUpTo = ({ samples }: Recording, atMs: number): number =>
  Math.max(
    1,
    countUpTo(samples, (sample) => sample.timeMs, atMs),
  );

function poseBetween(before: Sample, after: Sample, robot: number, atMs: number): Pose | undefined {
  const [p, q] = [before.poses[robot], after.poses[robot]];
  if (!p || !q) return p;
  const fraction =
    after.timeMs > before.timeMs ? Math.max(0, atMs - before.timeMs) / (after.timeMs - before.timeMs) : 0;
  return [mix(p[0], q[0], fraction), mix(p[1], q[1], fraction), turned(p[2], q[2], fraction)];
}

/** A point has no heading of its own, so it faces the way it last went. */
function drawnPoint(state: RobotState, time: number, viewport: Viewport, levelPx: number): DrawnRobot {
  const { from, to, trail, levels, isMoving } = state;
  const way = prefersStill.matches ? Number(time > 0.5) : ease((time - LEAVES) / (ARRIVES - LEAVES));
  const ground = viewport.px(between(from, to, way));
  const restRad = trail.length > 1 ? bearing(trail.at(-2)!, from) : Math.PI / 2;
  return {
    state,
    ground,
    at: [ground[0], ground[1] - mix(levels[0], levels[1], way) * levelPx],
    headingRad: isMoving ? turned(restRad, bearing(from, to), ease(time / LEAVES)) : restRad,
    tower: !isMoving || way === 0 ? from : way === 1 ? to : undefined,
  };
}

export function drawnRobotsAt(
  { recording, index, atMs }: Player,
  robots: RobotState[],
  viewport: Viewport,
  levelPx: number,
): DrawnRobot[] {
  const time = fractionAt(recording, index, atMs);
  const count = samplesUpTo(recording, atMs);
  const [before, after = before] = recording.samples.slice(count - 1, count + 1);
  return robots.map((state) => {
    const pose = before && poseBetween(before, after, state.robot, atMs);
    if (!pose) return drawnPoint(state, time, viewport, levelPx);
    const at = viewport.px([pose[0], pose[1]]);
    return {
      state,
      ground: at,
      at,
      headingRad: pose[2],
      tower: state.isMoving && time > 0 ? undefined : state.from,
    };
  });
}

/** Changes only every few samples, so that trails need not be traced again in each frame. */
export const trailEnd = ({ recording, atMs }: Player): number =>
  Math.floor((samplesUpTo(recording, atMs) - 1) / TRAIL_STRIDE) * TRAIL_STRIDE;

/** For each robot, the way that it has come, in pixels. */
export function trailsTo(
  end: number,
  { samples }: Recording,
  robots: RobotState[],
  viewport: Viewport,
): Point[][] {
  return robots.map(({ robot, trail }) => {
    if (samples.length === 0) return trail.map((at) => viewport.px(at));
    const points: Point[] = [];
    for (let i = Math.max(0, end - TRAIL_SAMPLES); i <= end; i += TRAIL_STRIDE) {
      const pose = samples[i].poses[robot];
      const at = pose && viewport.px([pose[0], pose[1]]);
      if (at && (points.length === 0 || distance(at, points.at(-1)!) > 3)) points.push(at);
    }
    return points;
  });
}

/** The latest path that traffic control has given each robot in this round. */
export function routesAt(
  { recording: { routes, snapshots }, index, atMs }: Player,
  viewport: Viewport,
): string {
  const upTo = (timeMs: number) => countUpTo(routes, (route) => route.timeMs, timeMs);
  const latest = new Map(
    routes.slice(upTo(snapshots[index].startMs), upTo(atMs)).map((route) => [route.robot, route]),
  );
  return [...latest.values()]
    .map(({ waypointsMm }) => polyline(waypointsMm.map((at) => viewport.px(at))))
    .join('');
}

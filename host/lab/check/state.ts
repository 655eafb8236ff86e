// A state is all that decides what can happen next: the positions and, outside the hypotheses, each robot's route.
import type { Configuration } from '../../model/types.js';
import { CRASHED, type Route } from './routes.js';
import { insert, type Shape, shapeOf } from './shape.js';

export interface State {
  readonly positions: Configuration;
  /** For each robot, its pending move or CRASHED. Absent if neither can be: under SSYNC, until a robot crashes. */
  readonly routes?: readonly (Route | undefined)[];
}

// A number for each robot. A check finds tens of millions of states, so these are reused.
const plain = new Float64Array(64);
const swapped = new Float64Array(64);
let chars: number[] = [];

/**
 * A key that is equal for states that differ only as configurations of one shape do, with the size of that shape.
 * `marks` tells apart robots that are otherwise alike.
 */
export function identify(
  { positions, routes }: State,
  marks?: readonly boolean[],
): Pick<Shape, 'key' | 'size'> {
  if (!routes && !marks) return shapeOf(positions);
  const robots = positions.length;
  let left = positions[0][0];
  let bottom = positions[0][1];
  for (let i = 1; i < robots; i++) {
    left = Math.min(left, positions[i][0]);
    bottom = Math.min(bottom, positions[i][1]);
  }
  let size = 0;
  for (let i = 0; i < robots; i++)
    size = Math.max(size, positions[i][0] - left + 1, positions[i][1] - bottom + 1);
  for (let i = 0; i < robots; i++) {
    const x = positions[i][0] - left;
    const y = positions[i][1] - bottom;
    const route = routes?.[i];
    const mark = marks?.[i] ? 1 : 0;
    insert(plain, i, ((2 * (route?.id ?? 0) + mark) * size + x) * size + y);
    insert(swapped, i, ((2 * (route?.transposedId ?? 0) + mark) * size + y) * size + x);
  }
  let first = 0;
  while (first < robots - 1 && plain[first] === swapped[first]) first++;
  const codes = swapped[first] < plain[first] ? swapped : plain;
  if (Math.max(size, codes[robots - 1]) >= 2 ** 16)
    return { key: `${size}:${codes.subarray(0, robots).join()}`, size };
  // A character for each robot makes the quickest key. The first is 0, with which no other key begins.
  if (chars.length !== robots + 2) chars = Array<number>(robots + 2).fill(0);
  chars[1] = size;
  for (let i = 0; i < robots; i++) chars[i + 2] = codes[i] | 0;
  return { key: String.fromCharCode(...chars), size };
}

export const crashedIn = ({ routes = [] }: State): number[] =>
  routes.flatMap((route, robot) => (route === CRASHED ? [robot] : []));

/**
 * The state after each choice of up to `most` robots to crash. Until then a robot that is to crash is just not
 * activated, so the demon loses nothing by crashing all its robots at once.
 */
export function* afterCrashes(state: State, most: number): Generator<State> {
  if (most === 0 || state.routes?.includes(CRASHED)) return;
  const { positions, routes = positions.map(() => undefined) } = state;
  const seen = new Set<Shape['key']>();
  const queue = [{ routes, crashes: 0 }];
  for (const { routes, crashes } of queue) {
    for (let robot = 0; robot < routes.length && crashes < most; robot++) {
      const next = { positions, routes: routes.with(robot, CRASHED) };
      if (routes[robot] === CRASHED || seen.size === seen.add(identify(next).key).size) continue;
      queue.push({ routes: next.routes, crashes: crashes + 1 });
      yield next;
    }
  }
}

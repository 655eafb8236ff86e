// The rounds that a demon can play from one state, and where each leads.
import type { Choice } from '../../model/demon.js';
import type { Frame, Point } from '../../model/types.js';
import { plainFrame } from './frames.js';
import { CRASHED, type Route } from './routes.js';
import type { Shape } from './shape.js';
import type { State } from './state.js';

/** What an activation does to a robot. Under ASYNC a look leaves it where it is, and gives it a route. */
export interface Option {
  readonly to: Point;
  /** The frame of its look, if not the table's. */
  readonly frame?: Frame;
  /** The move that is pending afterwards. */
  readonly route?: Route;
  readonly isCut?: boolean;
}

/** Robots of one tower that are alike, and what they do when activated. */
export interface Group extends Option {
  readonly robots: readonly number[];
  /** Other cells to which a frame rounds the same answer, or at which a move stops. The demon picks for each robot. */
  readonly others?: readonly Option[];
  /** A frame that rounds the answer to the tower's own cell, so that its robots stay. */
  readonly staysIn?: Frame;
  readonly unrounded?: Point;
}

export interface Action extends Option {
  readonly robot: number;
}

/** A round that goes wrong. */
export interface Fault {
  readonly theorem: string;
  readonly detail: string;
  readonly choice: Choice;
  /** Set if the round changes nothing and can be repeated for ever, with the robots that crash just before it. */
  readonly stall?: { readonly crashed: readonly number[] };
}

export interface Decided {
  readonly state: State;
  readonly shape: Shape;
  /** The robots whose activation can change the state. */
  readonly movers: readonly Group[];
  /** Set if the state is wrong before any round is played. There are no movers then. */
  readonly fault?: Fault;
  /** Why the rounds from here cannot be listed. There are no movers then either. */
  readonly limit?: string;
}

const actionOf = (robot: number, { to, frame, route, isCut }: Option): Action => ({
  robot,
  to,
  frame,
  route,
  isCut,
});

/** Every choice of who acts. Robots of one group are alike, so only its first few are ever picked. */
export function everyActivation(movers: readonly Group[]): Action[][] {
  const sets: Action[][] = [[]];
  for (const group of movers) {
    const { robots, others } = group;
    const without = sets.length;
    if (!others) {
      robots.forEach((robot, nth) => {
        const action = actionOf(robot, group);
        for (let i = 0; i < without; i++) sets.push([...sets[nth * without + i], action]);
      });
      continue;
    }
    const actions = robots.map((robot) => [group, ...others].map((option) => actionOf(robot, option)));
    // Each robot takes an option no earlier in the list than the last robot's, so no outcome comes twice.
    const extend = (set: Action[], nth: number, first: number): void => {
      for (let option = first; nth < robots.length && option <= others.length; option++) {
        sets.push([...set, actions[nth][option]]);
        extend(sets.at(-1)!, nth + 1, option);
      }
    };
    for (let i = 0; i < without; i++) extend(sets[i], 0, 0);
  }
  return sets.slice(1);
}

/** The activations of one robot. Under ASYNC every round is a sequence of these: first its looks, then its moves. */
export function singleActivations(movers: readonly Group[]): Action[][] {
  const sets: Action[][] = [];
  for (const group of movers) {
    sets.push([actionOf(group.robots[0], group)]);
    for (const option of group.others ?? []) sets.push([actionOf(group.robots[0], option)]);
  }
  return sets;
}

/** How many sets `everyActivation` would list, counting the empty one. */
export function countActivations(movers: readonly Group[]): number {
  let count = 1;
  for (const { robots, others = [] } of movers) {
    for (let option = 1; option <= others.length + 1; option++)
      count = (count * (robots.length + option)) / option;
  }
  return count;
}

export function stateAfter(state: State, actions: readonly Action[]): State {
  const [positions, routes] = [state.positions.slice(), state.routes?.slice()];
  for (const { robot, to, route } of actions) {
    positions[robot] = to;
    if (routes) routes[robot] = route;
  }
  return { positions, routes };
}

/** Whether someone moves, and does not only look. */
export const isMoving = ({ routes }: State, actions: readonly Action[]): boolean =>
  actions.some(({ robot, route }) => !route || routes![robot]);

/** The demon's choice that takes these actions. `withStayers` also activates all who stay, which is free and fair. */
export function choiceOf(
  { state, shape, movers }: Decided,
  actions: readonly Action[],
  withStayers = true,
): Choice {
  const plain = plainFrame(shape);
  const frames = state.positions.map((_, robot) =>
    withStayers && state.routes?.[robot] !== CRASHED ? plain : undefined,
  );
  for (const { robots, staysIn } of withStayers ? movers : [])
    for (const robot of robots) frames[robot] = staysIn;
  for (const { robot, frame } of actions) frames[robot] = frame ?? plain;
  const activated = [...frames.keys()].filter((robot) => frames[robot]);
  const stops = (isStop: (action: Action) => unknown) =>
    actions.filter(isStop).map(({ robot, to }) => [robot, to] as const);
  const [placed, midway] = [
    stops(({ isCut }) => isCut),
    stops(({ robot, route }) => route && state.routes![robot]),
  ];
  return {
    activated,
    frames: activated.map((robot) => frames[robot]!),
    ...(placed.length > 0 && { placed }),
    ...(midway.length > 0 && { midway }),
  };
}

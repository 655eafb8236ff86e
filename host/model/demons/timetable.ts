// The adversary's plan against a robogram that the host knows only by asking it. It plays fair timetables out in
// the table's frame, and follows the one that keeps the robots apart longest.
import { canGoOnAfter } from '../consult.js';
import type { Scene } from '../demon.js';
import { randomInt, seededRandom, type Random } from '../random.js';
import { configurationOf } from '../roster.js';
import { samePoint } from '../spectrum.js';
import { extentOf, hasConverged } from '../standstill.js';
import type { Configuration, Point } from '../types.js';

/** A plan's budget, counted in towers shown to the robogram. Each call costs as much as CALL_TOWERS more. */
const SEARCH_TOWERS = 300_000;
export const CALL_TOWERS = 300;
const MOST_TRIES = 24;
/** How far a search looks ahead. A period is the number of rounds that a robot may wait. */
const MOST_PERIODS = 32;

type Destinations = NonNullable<Scene['destinations']>;

interface Timetable {
  /** For each robot, the round of each period in which it is activated. */
  readonly slots: readonly number[];
  /** From this round on, a robot is activated only if it would stay or is due, which delays the movers most. */
  readonly patientFrom: number;
}

interface State {
  readonly round: number;
  readonly positions: Configuration;
  readonly idleRounds: readonly number[];
}

/** Rounds until the robots meet, and then how far apart they are when the search stops looking. */
type Score = readonly [rounds: number, extent: number];

function activatedBy(
  table: Timetable,
  state: State,
  period: number,
  goals: () => readonly Point[],
): number[] {
  const { round, positions, idleRounds } = state;
  const isCalled = (robot: number): boolean =>
    round < table.patientFrom
      ? round % period === table.slots[robot]
      : samePoint(goals()[robot], positions[robot]);
  return [...positions.keys()].filter((robot) => idleRounds[robot] + 1 >= period || isCalled(robot));
}

function playOut(
  table: Timetable,
  start: State,
  period: number,
  rounds: number,
  destinations: Destinations,
): Score {
  const firstExtent = extentOf(start.positions);
  let { positions, idleRounds } = start;
  let known: Point[] | undefined;
  for (let played = 0; played < rounds; played++) {
    if (extentOf(positions) === 0 || hasConverged(positions, firstExtent)) return [played, 0];
    const state = { round: start.round + played, positions, idleRounds };
    const activated = activatedBy(table, state, period, () => (known ??= destinations(state.positions)));
    idleRounds = idleRounds.map((idle, robot) => (activated.includes(robot) ? 0 : idle + 1));
    if (activated.length === 0) continue;
    const selves = activated.map((robot) => state.positions[robot]);
    const goals = known ? activated.map((robot) => known![robot]) : destinations(positions, selves);
    if (goals.every((goal, nth) => samePoint(goal, selves[nth]))) continue;
    positions = positions.map((at, robot) => goals[activated.indexOf(robot)] ?? at);
    known = undefined;
  }
  return [rounds, extentOf(positions)];
}

/** Ignores a robogram's failure in a future that may never come. An endless loop is too slow to ignore. */
export function unlessFailing<T>(work: () => T, otherwise: T): T {
  try {
    return work();
  } catch (error) {
    if (!canGoOnAfter(error)) throw error;
    return otherwise;
  }
}

/** Timetables to try first: slow round-robin, everyone at once, two halves by turns, and the first two patient. */
function firstGuesses({ round, positions: { length } }: State, period: number): Timetable[] {
  const inGroups = (groups: number, patientFrom = Infinity): Timetable => ({
    slots: Array.from({ length }, (_, robot) => {
      const group = Math.floor((robot * groups) / length);
      return (round + Math.ceil(((group + 1) * period) / groups) - 1) % period;
    }),
    patientFrom,
  });
  return [inGroups(length), inGroups(1), inGroups(2), inGroups(length, round + period), inGroups(1, round)];
}

function varied({ slots, patientFrom }: Timetable, period: number, random: Random): Timetable {
  const anyRobot = () => randomInt(random, 0, slots.length - 1);
  const [p, q] = [anyRobot(), anyRobot()];
  const [slotOfP, slotOfQ] =
    random() < 0.5 ? [slots[q], slots[p]] : [randomInt(random, 0, period - 1), slots[q]];
  return { slots: slots.with(q, slotOfQ).with(p, slotOfP), patientFrom };
}

function search(start: State, period: number, destinations: Destinations, current?: Timetable) {
  const robots = start.positions.length;
  const guesses = [...(current ? [current] : []), ...firstGuesses(start, period)];
  const periodTowers = Math.min(robots, period) * CALL_TOWERS + robots ** 2;
  const periods = Math.min(MOST_PERIODS, Math.floor(SEARCH_TOWERS / 4 / periodTowers));
  let best = { table: guesses[0], score: [-1, 0] as Score };
  let budget = periods > 0 ? SEARCH_TOWERS : 0;
  const budgeted: Destinations = (positions, selves = positions) => {
    budget -= CALL_TOWERS + selves.length * robots;
    return destinations(positions, selves);
  };
  const random = seededRandom(start.round, 'timetable');
  for (let tries = 0; tries < MOST_TRIES && budget > 0; tries++) {
    const table = guesses[tries] ?? varied(best.table, period, random);
    const score = unlessFailing(() => playOut(table, start, period, periods * period, budgeted), best.score);
    if ((score[0] - best.score[0] || score[1] - best.score[1]) > 0) best = { table, score };
  }
  return { table: best.table, untilRound: start.round + Math.max(periods, 1) * period };
}

/** Gives each round's activations, by index among the robots that are present. */
export function timetablePlanner(): (scene: Scene, period: number, destinations: Destinations) => number[] {
  let plan: { table: Timetable; untilRound: number; presentKey: string } | undefined;
  return (scene, period, destinations) => {
    const { round, present } = scene;
    const positions = configurationOf(scene);
    const state = { round, positions, idleRounds: present.map((robot) => scene.idleRounds[robot]) };
    const presentKey = `${period} ${present}`;
    // A demon may be used for a second run.
    if (plan?.presentKey !== presentKey || round === 1) plan = undefined;
    if (!plan || round >= plan.untilRound)
      plan = { ...search(state, period, destinations, plan?.table), presentKey };
    let goals: Configuration | undefined;
    const goalsNow = () => (goals ??= unlessFailing(() => destinations(positions), positions));
    return activatedBy(plan.table, state, period, goalsNow);
  };
}

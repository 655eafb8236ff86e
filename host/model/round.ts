// The first half of a round: from the demon's choice to the moves. Nobody moves until all have answered.
import { InputError } from '../system/errors.js';
import type { Choice, PendingMove, Scene } from './demon.js';
import {
  hasCrashed,
  isCut,
  isMidway,
  randomCut,
  randomMidway,
  randomRelocation,
  type Way,
} from './departures.js';
import type { Departures } from './events.js';
import type { Fleet, Move } from './fleet.js';
import { answersFrom, isPlainGatherR2, gatherR2Destination, type RobotModel } from './prediction.js';
import { IDENTITY, pointOf } from './frame.js';
import type { Round } from './monitors.js';
import { moverTest } from './phases.js';
import type { Random } from './random.js';
import { configurationOf } from './roster.js';
import { SPACES, type Projection } from './space.js';
import { distance } from './geometry.js';
import { samePoint, spectrumOf } from './spectrum.js';
import type { Analysis, Answer, Configuration, Frame, Point } from './types.js';

/** The settings of a run, which stay the same from round to round. */
export interface Rules extends RobotModel {
  readonly fleet: Fleet;
  /** Seeds a robogram's `Math.random`. */
  readonly seed: number;
  readonly start: Configuration;
  readonly frameRandom: Random;
  readonly faultRandom: Random;
}

export interface RoundPlan {
  readonly round: number;
  readonly activated: readonly number[];
  readonly frames: readonly (Frame | null)[];
  readonly answers: readonly (Answer | null)[];
  readonly decisions: Round['decisions'];
  readonly placed: NonNullable<Choice['placed']>;
  readonly midway: NonNullable<Choice['midway']>;
  readonly moves: readonly Move[];
  /** The moves that are pending after the round. */
  readonly pending: readonly PendingMove[];
}

export async function planRound(rules: Rules, scene: Scene, choice: Choice): Promise<RoundPlan> {
  const { departures } = rules;
  const { activated } = choice;
  checkActivated(scene, activated);
  const byzantine = activated.filter((robot) => departures.byzantine?.includes(robot));
  const acts = (robot: number): boolean =>
    !byzantine.includes(robot) && !hasCrashed(departures, robot, scene.round);
  const pending = new Map(scene.pending?.map((move) => [move.robot, move]));
  const looking = await look(rules, scene, choice, (robot) => acts(robot) && !pending.has(robot));

  const { round, positions } = scene;
  const leaving = looking.decisions
    .filter(({ robot, to }) => !samePoint(to, positions[robot]))
    .map(({ robot, to }) => ({ robot, from: positions[robot], to, round }));
  const intended = departures.async
    ? activated.filter(acts).flatMap((robot) => pending.get(robot) ?? [])
    : leaving;
  const { placed = [], midway = [] } =
    choice.placed || choice.midway ? choice : randomPlacements(rules, scene, byzantine, intended);

  const ways = new Map(intended.map((move) => [move.robot, move]));
  const ends = new Map(intended.map(({ robot, to }) => [robot, to]));
  for (const [robot, at] of placed) {
    if (!byzantine.includes(robot)) checkCut(departures, scene, robot, at, ways.get(robot));
    ends.set(robot, at);
    ways.delete(robot);
  }
  for (const { robot } of intended) pending.delete(robot);
  for (const [robot, at] of midway) {
    checkMidway(departures, scene, robot, at, ways.get(robot));
    ends.set(robot, at);
    pending.set(robot, ways.get(robot)!);
  }
  if (departures.async) for (const move of leaving) pending.set(move.robot, move);
  const moves = [...ends]
    .map(([robot, to]) => ({ robot, to }))
    .filter(({ robot, to }) => !samePoint(to, scene.positions[robot]));
  const stillPending = [...pending.values()].sort((p, q) => p.robot - q.robot);
  return { round, activated, ...looking, placed, midway, moves, pending: stillPending };
}

function checkActivated({ round, present }: Scene, activated: readonly number[]): void {
  const free = new Set(present);
  for (const robot of activated) {
    if (free.delete(robot)) continue;
    const problem = present.includes(robot) ? ' twice' : ', which is not on the table';
    throw new InputError(`In round ${round} the demon activates robot ${robot}${problem}.`);
  }
}

async function look(rules: Rules, scene: Scene, choice: Choice, looks: (robot: number) => boolean) {
  const space = SPACES[scene.space];
  const weak = rules.departures.weakMultiplicity;
  const seen = weak ? space.analyse(spectrumOf(configurationOf(scene), { weak })) : scene.analysis;
  const projection = space.projection(seen.towers, seen.target, rules.departures.visibilityCells);

  const frames = choice.activated.map((robot, index) => {
    if (!looks(robot)) return null;
    const frame = choice.frames?.[index] ?? projection.randomFrame(rules.frameRandom);
    if (projection.allows(frame)) return frame;
    throw new InputError(
      `In round ${scene.round} the frame ${frame.a} + ${frame.b}i of robot ${robot} is not allowed. ` +
        'On the grid a frame is a nonzero Gaussian integer that keeps the view within 32,767.',
    );
  });
  const lookers = frames.flatMap((frame, index) =>
    frame ? [{ index, robot: choice.activated[index], frame }] : [],
  );
  const replies = await rules.fleet.look(
    lookers.map(({ robot, frame }) => ({
      robot,
      name: scene.names[robot],
      activation: [rules.seed, scene.round, robot] as const,
      robogram: rules.robogram,
      // The view is made only when it is read: 10,000 views of 10,000 towers would not fit in memory together.
      get view() {
        return projection.view(scene.positions[robot], frame);
      },
    })),
  );

  const selves = lookers.map(({ robot }) => scene.positions[robot]);
  const inTableFrame = tableFrameRule(rules, selves, seen, projection);
  const answers = frames.map((): Answer | null => null);
  const decisions = lookers.flatMap(({ index, robot, frame }, nth) => {
    const answer = (answers[index] = replies[nth]);
    if (!answer) return [];
    const to = projection.destination(answer, selves[nth], frame);
    return [{ robot, to, inTableFrame: inTableFrame(nth, to, pointOf(answer, selves[nth], frame)) }];
  });
  return { frames, answers, decisions };
}

/** Where the nth robot that looked should go, given the cell that it chose and its answer before rounding. */
type Rule = (nth: number, to: Point, unrounded: Point) => Point | undefined;

function tableFrameRule(
  rules: Rules,
  selves: readonly Point[],
  seen: Analysis,
  projection: Projection,
): Rule {
  if (isPlainGatherR2(rules.departures)) {
    const moves = moverTest(seen);
    return (nth) => (moves(selves[nth]) ? seen.target : selves[nth]);
  }
  if (rules.departures.robogram === undefined) {
    return (nth, to) => {
      const expected = gatherR2Destination(rules, seen.towers, selves[nth]);
      return distance(expected, to) <= projection.slack ? to : expected;
    };
  }
  const tried = rules.robogram && answersFrom(rules, projection, selves);
  // A robogram that calls Math.random has no single right answer to compare with.
  if (!tried || tried.isRandom) return () => undefined;
  return (nth, to, unrounded) => {
    const [answer, self] = [tried.answers[nth], selves[nth]];
    const expected = projection.destination(answer, self, IDENTITY);
    // On the edge of a cell, the frame decides which way a float falls. That is the demon's choice.
    return distance(pointOf(answer, self, IDENTITY), unrounded) <= projection.slack ? to : expected;
  };
}

function randomPlacements(rules: Rules, scene: Scene, byzantine: number[], intended: PendingMove[]) {
  const { faultRandom, start, departures } = rules;
  const space = SPACES[scene.space];
  const placed = byzantine.map((robot): [number, Point] => [
    robot,
    randomRelocation(faultRandom, space, configurationOf(scene), start),
  ]);
  const midway: [number, Point][] = [];
  const { midMove, minMoveCells } = departures;
  for (const move of intended) {
    const at = scene.positions[move.robot];
    const seen = midMove && randomMidway(faultRandom, space, move, at);
    if (seen) midway.push([move.robot, seen]);
    const stop = !seen && minMoveCells && randomCut(faultRandom, space, move, at, minMoveCells);
    if (stop) placed.push([move.robot, stop]);
  }
  return { placed, midway };
}

function checkMidway({ midMove }: Departures, scene: Scene, robot: number, stop: Point, way?: Way): void {
  if (way && midMove && isMidway(SPACES[scene.space], way, scene.positions[robot], stop)) return;
  throw new InputError(
    `In round ${scene.round} the demon shows robot ${robot} midway at (${stop.join(', ')}). That needs a run in which ` +
      'robots are seen mid-move, an activated robot with a move pending, and a point ahead of it on its way.',
  );
}

function checkCut({ minMoveCells }: Departures, scene: Scene, robot: number, stop: Point, way?: Way): void {
  const at = scene.positions[robot];
  if (way && minMoveCells !== undefined && isCut(SPACES[scene.space], way, at, stop, minMoveCells)) return;
  throw new InputError(
    `In round ${scene.round} the demon puts robot ${robot} at (${stop.join(', ')}). It may only place an ` +
      'activated Byzantine robot, or stop a mover on its way once the minimum move is made.',
  );
}

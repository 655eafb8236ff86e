// The first half of a round: from the demon's choice to the moves. Nobody moves until all have answered.
import { GatherbotError, InputError } from '../system/errors.js';
import type { Choice, Scene } from './demon.js';
import { hasCrashed, isCut, randomCut, randomRelocation } from './departures.js';
import type { Departures } from './events.js';
import type { Fleet, Move } from './fleet.js';
import { IDENTITY } from './frame.js';
import type { Round } from './monitors.js';
import { moverTest } from './phases.js';
import type { Random } from './random.js';
import { configurationOf } from './roster.js';
import { SPACES, type Optics } from './space.js';
import { samePoint, spectrumOf } from './spectrum.js';
import type { Analysis, Answer, Configuration, Frame, Point, Robogram } from './types.js';

/** What stays the same from round to round. */
export interface Rules {
  readonly fleet: Fleet;
  readonly departures: Departures;
  /** A host's copy of the robogram, if that is not gatherR2. */
  readonly robogram?: Robogram;
  readonly start: Configuration;
  readonly frameRandom: Random;
  readonly faultRandom: Random;
}

/** Under ASYNC, where each robot that has looked but not yet moved is going. */
export type Pending = ReadonlyMap<number, Point>;

export interface RoundPlan {
  readonly round: number;
  readonly activated: readonly number[];
  readonly frames: readonly (Frame | null)[];
  readonly answers: readonly (Answer | null)[];
  readonly decisions: Round['decisions'];
  readonly placed: NonNullable<Choice['placed']>;
  readonly moves: readonly Move[];
  readonly pending: Pending;
}

export async function planRound(
  rules: Rules,
  scene: Scene,
  choice: Choice,
  pending: Pending,
): Promise<RoundPlan> {
  const { departures } = rules;
  const { activated } = choice;
  checkActivated(scene, activated);
  const byzantine = activated.filter((robot) => departures.byzantine?.includes(robot));
  const acts = (robot: number): boolean =>
    !byzantine.includes(robot) && !hasCrashed(departures, robot, scene.round);
  const looking = await look(rules, scene, choice, (robot) => acts(robot) && !pending.has(robot));

  const leaving = looking.decisions.filter(({ robot, to }) => !samePoint(to, scene.positions[robot]));
  const stillPending = new Map(pending);
  const intended: Move[] = departures.async ? [] : leaving;
  if (departures.async) {
    for (const robot of activated.filter(acts)) {
      const to = pending.get(robot);
      if (to) intended.push({ robot, to });
      stillPending.delete(robot);
    }
    for (const { robot, to } of leaving) stillPending.set(robot, to);
  }

  const placed = choice.placed ?? randomPlacements(rules, scene, byzantine, intended);
  const ends = new Map(intended.map(({ robot, to }) => [robot, to]));
  for (const [robot, at] of placed) {
    if (!byzantine.includes(robot)) checkCut(departures, scene, robot, at, ends.get(robot));
    ends.set(robot, at);
  }
  const moves = [...ends]
    .map(([robot, to]) => ({ robot, to }))
    .filter(({ robot, to }) => !samePoint(to, scene.positions[robot]));
  return { round: scene.round, activated, ...looking, placed, moves, pending: stillPending };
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
  const optics = space.optics(seen.towers, seen.target);

  const frames = choice.activated.map((robot, index) => {
    if (!looks(robot)) return null;
    const frame = choice.frames?.[index] ?? optics.randomFrame(rules.frameRandom);
    if (optics.allows(frame)) return frame;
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
      // Made when read: 10,000 views of 10,000 towers would not fit in memory together.
      get view() {
        return optics.view(scene.positions[robot], frame);
      },
    })),
  );

  const inTableFrame = tableFrameRule(rules, scene, seen, optics);
  const answers = frames.map((): Answer | null => null);
  const decisions = lookers.flatMap(({ index, robot, frame }, nth) => {
    if (replies[nth] === null) return [];
    const answer = (answers[index] = checkedAnswer(replies[nth], scene, robot));
    const self = scene.positions[robot];
    return [{ robot, to: optics.destination(answer, self, frame), inTableFrame: inTableFrame(robot) }];
  });
  return { frames, answers, decisions };
}

function tableFrameRule({ departures, robogram }: Rules, scene: Scene, seen: Analysis, optics: Optics) {
  const moves = moverTest(seen);
  return (robot: number): Point | undefined => {
    const self = scene.positions[robot];
    if (departures.robogram === undefined) return moves(self) ? seen.target : self;
    if (!robogram) return undefined;
    const { xs, ys, counts, cell2 } = optics.view(self, IDENTITY);
    return optics.destination(checkedAnswer(robogram(xs, ys, counts, cell2), scene, robot), self, IDENTITY);
  };
}

function checkedAnswer(answer: unknown, { round, space }: Scene, robot: number): Answer {
  if (SPACES[space].isAnswer(answer)) return [answer[0] + 0, answer[1] + 0, answer[2]];
  const shown = Array.isArray(answer) ? `[${answer.join(', ')}]` : String(answer);
  throw new GatherbotError(
    `In round ${round} robot ${robot} answered ${shown}. A robogram must return [nx, ny, den]: ` +
      `three ${space === 'grid' ? 'whole' : 'finite'} numbers, with den above 0.`,
  );
}

function randomPlacements(
  rules: Rules,
  scene: Scene,
  byzantine: number[],
  intended: Move[],
): [number, Point][] {
  const { faultRandom, start, departures } = rules;
  const space = SPACES[scene.space];
  const placed = byzantine.map((robot): [number, Point] => [
    robot,
    randomRelocation(faultRandom, space, configurationOf(scene), start),
  ]);
  if (departures.minMoveCells === undefined) return placed;
  for (const { robot, to } of intended) {
    const stop = randomCut(faultRandom, space, scene.positions[robot], to, departures.minMoveCells);
    if (stop) placed.push([robot, stop]);
  }
  return placed;
}

function checkCut({ minMoveCells }: Departures, scene: Scene, robot: number, stop: Point, to?: Point): void {
  const from = scene.positions[robot];
  if (to && minMoveCells !== undefined && isCut(SPACES[scene.space], from, to, stop, minMoveCells)) return;
  throw new InputError(
    `In round ${scene.round} the demon puts robot ${robot} at (${stop.join(', ')}). It may only place an ` +
      'activated Byzantine robot, or stop a mover on its way once the minimum move is made.',
  );
}

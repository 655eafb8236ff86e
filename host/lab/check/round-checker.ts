// Checks one configuration: asks the robogram where each tower goes, then runs the monitors on every round that a demon
// could play from there.
import { robogramFromSource } from '../../boards/compile/evaluate.js';
import { messageOf } from '../../system/errors.js';
import { noAnswer } from '../../model/consult.js';
import type { Choice, Scene } from '../../model/demon.js';
import type { Move } from '../../model/fleet.js';
import { cellOf, pointOf } from '../../model/frame.js';
import { type Monitor, monitorsFor, type Round } from '../../model/monitors.js';
import { gatherR2Destination } from '../../model/prediction.js';
import { countGroups } from '../../model/sight.js';
import { gridView, SLACK_CELLS, SPACES } from '../../model/space.js';
import { distance } from '../../model/geometry.js';
import { samePoint, spectrumOf } from '../../model/spectrum.js';
import type {
  Analysis,
  Answer,
  Configuration,
  Frame,
  Point,
  Robogram,
  Spectrum,
  View,
} from '../../model/types.js';
import { drawFrames, plainFrame } from './frames.js';
import type { Shape } from './shape.js';

/** The robogram to check, with the check's settings. It is plain data, so that it can be sent to a worker. */
export interface Subject {
  /** A script that defines the global `gatherR2`. */
  readonly source: string;
  /** The name of a user's robogram. Absent for gatherR2, which is also checked against the lemmas of its proof. */
  readonly name?: string;
  /** The robogram's file. */
  readonly path?: string;
  readonly visibilityCells?: number;
  /** How many drawn frames each robot is asked in. */
  readonly frames: number;
  readonly seed: number;
}

/** A round that goes wrong. */
export interface Fault {
  readonly theorem: string;
  readonly detail: string;
  readonly choice: Choice;
}

/** Where a robot goes, and in which frame if not the table's. */
interface Destination {
  readonly to: Point;
  readonly frame?: Frame;
}

/** The robots of one tower, and where they go when activated. */
interface Group extends Destination {
  readonly robots: readonly number[];
  /** Other cells to which a frame rounds the same answer. The demon picks one for each robot. */
  readonly others?: readonly Destination[];
  /** A frame that rounds the answer to the tower's own cell, so that its robots stay. */
  readonly staysIn?: Frame;
  readonly unrounded?: Point;
}

type FramedMove = Move & Destination;

/** How many frames are tried for an answer on the edge of a cell, and how few suffice if all give it exactly. */
const [EDGE_FRAMES, EXACT_FRAMES] = [32, 4];

const isOnEdge = (value: number): boolean => Math.abs(value - Math.floor(value) - 0.5) <= SLACK_CELLS;

interface Decided {
  readonly scene: Scene;
  readonly shape: Shape;
  /** The towers that move. */
  readonly movers: readonly Group[];
  /** Set if the configuration is wrong before any round is played. There are no movers then. */
  readonly fault?: Fault;
}

class BadAnswer extends Error {
  constructor(
    detail: string,
    readonly robot: number,
    readonly frame: Frame,
  ) {
    super(detail);
  }
}

export const analyse = (positions: Configuration): Analysis => SPACES.grid.analyse(spectrumOf(positions));

/** Every choice of who moves. Robots of one tower are alike, so only its first few are ever picked. */
export function everyActivation(movers: readonly Group[]): FramedMove[][] {
  const sets: FramedMove[][] = [[]];
  for (const { robots, to, frame, others } of movers) {
    const without = sets.length;
    if (!others) {
      robots.forEach((robot, nth) => {
        for (let i = 0; i < without; i++) sets.push([...sets[nth * without + i], { robot, to, frame }]);
      });
      continue;
    }
    const destinations = [{ to, frame }, ...others];
    // Each robot takes a destination no earlier in the list than the last robot's, so no outcome comes twice.
    const extend = (set: FramedMove[], nth: number, first: number): void => {
      for (let option = first; nth < robots.length && option < destinations.length; option++) {
        sets.push([...set, { robot: robots[nth], ...destinations[option] }]);
        extend(sets.at(-1)!, nth + 1, option);
      }
    };
    for (let i = 0; i < without; i++) extend(sets[i], 0, 0);
  }
  return sets.slice(1);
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

export function positionsAfter({ scene }: Decided, moves: readonly Move[]): Configuration {
  const positions = scene.positions.slice();
  for (const { robot, to } of moves) positions[robot] = to;
  return positions;
}

/** The demon's choice that makes these moves. It also activates all who stay, which is free and fair. */
export function choiceOf({ scene, shape, movers }: Decided, moves: readonly FramedMove[]): Choice {
  const frames: (Frame | undefined)[] = scene.present.map(() => plainFrame(shape));
  for (const { robots, staysIn } of movers) for (const robot of robots) frames[robot] = staysIn;
  for (const { robot, frame } of moves) frames[robot] = frame ?? plainFrame(shape);
  const activated = scene.present.filter((robot) => frames[robot]);
  return { activated, frames: activated.map((robot) => frames[robot]!) };
}

/** The group, with a destination that is a move listed first. Undefined if it stays in every frame. */
function asMover(group: Group, at: Point, shape: Shape): Group | undefined {
  if (!group.others) return samePoint(group.to, at) ? undefined : group;
  const destinations = [{ to: group.to, frame: plainFrame(shape) }, ...group.others];
  const [first, ...others] = destinations.filter(({ to }) => !samePoint(to, at));
  return {
    robots: group.robots,
    ...first,
    others,
    staysIn: destinations.find(({ to }) => samePoint(to, at))?.frame,
  };
}

export class RoundChecker {
  private readonly robogram: Robogram;
  private readonly frameMonitor: Monitor;
  private readonly moveMonitors: Monitor[];
  private readonly everyone: number[];

  constructor(
    private readonly subject: Subject,
    robots: number,
    /** Called with each view before the robogram gets it, and without one when the robogram has answered. */
    private readonly onAsk?: (view?: View) => void,
  ) {
    this.robogram = robogramFromSource(subject.source, subject);
    this.everyone = Array.from({ length: robots }, (_, robot) => robot);
    const isPlain = subject.name === undefined && subject.visibilityCells === undefined;
    const monitors = monitorsFor(isPlain, true).map(({ monitor }) => monitor);
    // `fairness` and `arrival` judge a demon and a fleet, and there is neither here.
    const theorems = monitors.filter(({ name }) => name !== 'fairness' && name !== 'arrival');
    this.frameMonitor = theorems.find(({ name }) => name === 'round_simplify')!;
    this.moveMonitors = theorems.filter((monitor) => monitor !== this.frameMonitor);
  }

  /** Whether the robots must gather from here. Two robots apart are always bivalent, and must gather all the same. */
  isStart(positions: Configuration, { bivalent }: Analysis): boolean {
    return !this.isForbidden({ bivalent }) && this.isConnected(positions);
  }

  isForbidden({ bivalent }: Pick<Analysis, 'bivalent'>): boolean {
    return bivalent && this.everyone.length > 2;
  }

  isConnected(positions: Configuration): boolean {
    const { visibilityCells } = this.subject;
    return visibilityCells === undefined || countGroups(positions, visibilityCells) === 1;
  }

  /** Where each tower goes, with no comparison of frames. */
  decide(positions: Configuration, shape: Shape, analysis = analyse(positions)): Decided {
    return this.examine(positions, shape, analysis, []);
  }

  /** Like `decide`, but also checks that a robot of each tower gives the same answer in every one of the frames. */
  examine(
    positions: Configuration,
    shape: Shape,
    analysis = analyse(positions),
    frames = drawFrames(shape, this.subject.seed, this.subject.frames),
  ): Decided {
    const present = this.everyone;
    const scene: Scene = { names: [], positions, present, round: 1, space: 'grid', analysis, idleRounds: [] };
    const failed = (fault: Fault): Decided => ({ scene, shape, movers: [], fault });
    try {
      const groups = this.groupsOf(scene, shape);
      const disagreement = this.compareFrames(scene, groups, frames);
      if (disagreement) return failed(disagreement);
      const movers: Group[] = [];
      for (const group of groups) {
        const mover = asMover(group, positions[group.robots[0]], shape);
        if (mover) movers.push(mover);
      }
      if (movers.some(({ staysIn }) => !staysIn) || analysis.phase === 'Gathered')
        return { scene, shape, movers };
      const detail =
        movers.length > 0
          ? "the robots are apart, and the demon can pick frames that round every answer to the robot's own cell"
          : 'the robots are apart, and none of them would ever move';
      return failed({ theorem: 'Gathering_in_R2', detail, choice: choiceOf({ scene, shape, movers }, []) });
    } catch (error) {
      if (!(error instanceof BadAnswer)) throw error;
      const choice = { activated: [error.robot], frames: [error.frame] };
      return failed({ theorem: 'answer', detail: `robot ${error.robot}: ${error.message}`, choice });
    }
  }

  /** Runs the monitors on one round. `after` may be of any configuration with the same shape as `positions`. */
  judge(
    decided: Decided,
    moves: readonly FramedMove[],
    positions: Configuration,
    after: Analysis,
  ): Fault | undefined {
    const round = this.round(decided.scene, { moves, positions, after });
    for (const monitor of this.moveMonitors) {
      const failure = monitor.check(round);
      if (!failure) continue;
      const detail = `robot ${failure.robot}: ${failure.detail}`;
      return { theorem: monitor.name, detail, choice: choiceOf(decided, moves) };
    }
  }

  /** Destinations in the table's frame. For gatherR2 they come from the grid rule, which the core must match. */
  private groupsOf({ positions, analysis: { towers, target } }: Scene, shape: Shape): Group[] {
    return towers.map(({ at, moves }) => {
      const robots = this.everyone.filter((robot) => samePoint(positions[robot], at));
      const { name, visibilityCells } = this.subject;
      if (name !== undefined) return this.askedGroup(towers, robots, at, shape);
      if (visibilityCells === undefined) return { robots, to: moves ? target : at };
      return {
        robots,
        to: gatherR2Destination({ space: 'grid', departures: { visibilityCells } }, towers, at),
      };
    });
  }

  private askedGroup(towers: Spectrum, robots: number[], at: Point, shape: Shape): Group {
    const plain = plainFrame(shape);
    const answer = this.ask(towers, robots[0], at, plain);
    const [to, unrounded] = [cellOf(answer, at, plain), pointOf(answer, at, plain)];
    const cells = 2 ** unrounded.filter(isOnEdge).length;
    if (cells === 1) return { robots, to, unrounded };

    const { seed, frames } = this.subject;
    const destinations: Destination[] = [{ to }];
    let isExact = true;
    for (const [nth, frame] of drawFrames(shape, seed, Math.max(frames, EDGE_FRAMES)).entries()) {
      if (destinations.length === cells || (isExact && nth >= Math.max(frames, EXACT_FRAMES))) break;
      const other = this.ask(towers, robots[0], at, frame);
      const [cell, gap] = [cellOf(other, at, frame), distance(pointOf(other, at, frame), unrounded)];
      isExact &&= gap === 0;
      if (gap <= SLACK_CELLS && !destinations.some((option) => samePoint(option.to, cell)))
        destinations.push({ to: cell, frame });
    }
    return { robots, to, unrounded, others: destinations.length > 1 ? destinations.slice(1) : undefined };
  }

  private compareFrames(scene: Scene, groups: readonly Group[], frames: readonly Frame[]): Fault | undefined {
    const { positions, analysis } = scene;
    for (const frame of frames) {
      const decisions = groups.map(({ robots: [robot], to: inTableFrame, unrounded }) => {
        const answer = this.ask(analysis.towers, robot, positions[robot], frame);
        const to = cellOf(answer, positions[robot], frame);
        const isSame =
          unrounded && distance(pointOf(answer, positions[robot], frame), unrounded) <= SLACK_CELLS;
        return { robot, to, inTableFrame: isSame ? to : inTableFrame };
      });
      const failure = this.frameMonitor.check(this.round(scene, { decisions }));
      if (!failure) continue;
      const named = `the ${frame.mirror ? 'mirrored ' : ''}frame a = ${frame.a}, b = ${frame.b}`;
      return {
        theorem: this.frameMonitor.name,
        detail: `robot ${failure.robot}, in ${named}: ${failure.detail}`,
        choice: { activated: [failure.robot], frames: [frame] },
      };
    }
  }

  private ask(spectrum: Spectrum, robot: number, self: Point, frame: Frame): Answer {
    const view = gridView(spectrum, self, frame, this.subject.visibilityCells);
    let reply: unknown;
    try {
      this.onAsk?.(view);
      reply = this.robogram(view.xs, view.ys, view.counts, view.cell2, view.radius);
    } catch (error) {
      throw new BadAnswer(`the robogram threw: ${messageOf(error)}`, robot, frame);
    } finally {
      this.onAsk?.();
    }
    const answer = SPACES.grid.answerOf(reply);
    if (answer) return answer;
    throw new BadAnswer(`it ${noAnswer(reply)[0]}, which is no destination`, robot, frame);
  }

  /** A round as the monitors see it: all are activated, and nobody moves unless `fields` says so. */
  private round(before: Scene, fields: Partial<Round>): Round {
    const { positions, analysis: after, present: activated } = before;
    return { before, activated, decisions: [], moves: [], positions, after, strays: [], ...fields };
  }
}

// Checks one configuration: asks the robogram where each tower goes, then runs the monitors on every round that a demon
// could play from there.
import { robogramFromSource } from '../../boards/compile/evaluate.js';
import { messageOf } from '../../system/errors.js';
import { noAnswer } from '../../model/consult.js';
import type { Scene } from '../../model/demon.js';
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
import { type Action, choiceOf, type Decided, type Fault, type Group, type Option } from './activations.js';
import type { Counterexample, PlaneVerdict } from './findings.js';
import { drawFrames, plainFrame } from './frames.js';
import { judgeInPlane } from './in-plane.js';
import { type Shape, shapeOf } from './shape.js';
import type { State } from './state.js';
import { departs, runDepartures, type Subject } from './subject.js';

/** How many frames are tried for an answer on the edge of a cell, and how few suffice if all give it exactly. */
const [EDGE_FRAMES, EXACT_FRAMES] = [32, 4];

const isOnEdge = (value: number): boolean => Math.abs(value - Math.floor(value) - 0.5) <= SLACK_CELLS;

/** The monitors need the scene as well. */
type Answered = Decided & { readonly scene: Scene };

class BadAnswer extends Error {
  constructor(
    detail: string,
    readonly robot: number,
    readonly frame: Frame,
  ) {
    super(detail);
  }
}

const analyse = ({ positions }: State): Analysis => SPACES.grid.analyse(spectrumOf(positions));

/** Why robots that are apart stay so, when none of the movers has to move. */
export const stallDetail = (movers: readonly Group[], who: string): string =>
  movers.some(({ staysIn }) => staysIn)
    ? `${who} are apart, and the demon can pick frames that round every answer to the robot's own cell`
    : `${who} are apart, and none of them would ever move`;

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
  /** Whether the check leaves the theorem's hypotheses in any of the ways of CheckDepartures. */
  readonly departs: boolean;
  private readonly robogram: Robogram;
  private readonly frameMonitor: Monitor;
  private readonly moveMonitors: Monitor[];
  private readonly everyone: number[];

  constructor(
    readonly subject: Subject,
    robots: number,
    /** Called with each view before the robogram gets it, and without one when the robogram has answered. */
    private readonly onAsk?: (view?: View) => void,
  ) {
    this.departs = departs(subject);
    this.robogram = robogramFromSource(subject.source, subject);
    this.everyone = Array.from({ length: robots }, (_, robot) => robot);
    const isPlain = subject.name === undefined && subject.visibilityCells === undefined;
    const monitors = monitorsFor(isPlain, true).map(({ monitor }) => monitor);
    // `fairness` and `arrival` judge a demon and a fleet, and there is neither here.
    const theorems = monitors.filter(({ name }) => name !== 'fairness' && name !== 'arrival');
    this.frameMonitor = theorems.find(({ name }) => name === 'round_simplify')!;
    this.moveMonitors = theorems.filter((monitor) => monitor !== this.frameMonitor);
  }

  startAt(positions: Configuration): State {
    return { positions };
  }

  /** What the monitors need to know of a state. Undefined outside the hypotheses, where they do not run. */
  analysisOf(state: State): Analysis | undefined {
    return analyse(state);
  }

  /** Whether the robots must gather from here. Two robots apart are always bivalent, and must gather all the same. */
  isStart(state: State, analysis?: Analysis): boolean {
    return !this.isForbidden(state, analysis) && this.isConnected(state.positions);
  }

  isForbidden(state: State, { bivalent } = analyse(state)): boolean {
    return bivalent && this.everyone.length > 2;
  }

  isConnected(positions: Configuration): boolean {
    const { visibilityCells } = this.subject;
    return visibilityCells === undefined || countGroups(positions, visibilityCells) === 1;
  }

  /** Where each tower goes, with no comparison of frames. */
  decide(state: State, analysis = analyse(state)): Decided {
    return this.unlessStalled(this.ask(state, shapeOf(state.positions), analysis, []));
  }

  /** Like `decide`, but also checks that a robot of each tower gives the same answer in every drawn frame. */
  examine(state: State, analysis = analyse(state)): Decided {
    const shape = shapeOf(state.positions);
    return this.unlessStalled(this.ask(state, shape, analysis, this.framesFor(shape)));
  }

  /** Runs the monitors on one round from what `examine` gave. `after` may be of any configuration with that shape. */
  judge(decided: Decided, moves: readonly Action[], state: State, after = analyse(state)): Fault | undefined {
    const round = this.round((decided as Answered).scene, { moves, positions: state.positions, after });
    for (const monitor of this.moveMonitors) {
      const failure = monitor.check(round);
      if (!failure) continue;
      const detail = `robot ${failure.robot}: ${failure.detail}`;
      return { theorem: monitor.name, detail, choice: choiceOf(decided, moves) };
    }
  }

  judgeInPlane(counterexample: Counterexample): PlaneVerdict {
    const robogram: Robogram = (xs, ys, counts, cell2, radius) =>
      this.replyTo({ xs, ys, counts, cell2, radius });
    return judgeInPlane(counterexample, {
      departures: runDepartures(this.subject, counterexample.crashes),
      robogram,
    });
  }

  protected framesFor(shape: Shape): Frame[] {
    return drawFrames(shape, this.subject.seed, this.subject.frames);
  }

  /** Where the towers go when they see what `analysis` describes. Their answers are compared in the given frames. */
  protected ask(state: State, shape: Shape, analysis: Analysis, frames: readonly Frame[]): Answered {
    const [{ positions }, present] = [state, this.everyone];
    const scene: Scene = { names: [], positions, present, round: 1, space: 'grid', analysis, idleRounds: [] };
    const failed = (fault: Fault): Answered => ({ state, scene, shape, movers: [], fault });
    try {
      const groups = this.groupsOf(state, analysis, shape);
      const disagreement = this.compareFrames(scene, groups, frames);
      if (disagreement) return failed(disagreement);
      const movers: Group[] = [];
      for (const group of groups) {
        const mover = asMover(group, positions[group.robots[0]], shape);
        if (mover) movers.push(mover);
      }
      return { state, scene, shape, movers };
    } catch (error) {
      if (!(error instanceof BadAnswer)) throw error;
      const choice = { activated: [error.robot], frames: [error.frame] };
      return failed({ theorem: 'answer', detail: `robot ${error.robot}: ${error.message}`, choice });
    }
  }

  private unlessStalled(answered: Answered): Answered {
    const { movers, scene, fault } = answered;
    if (fault || movers.some(({ staysIn }) => !staysIn) || scene.analysis.phase === 'Gathered')
      return answered;
    const [detail, choice] = [stallDetail(movers, 'the robots'), choiceOf(answered, [])];
    return {
      ...answered,
      movers: [],
      fault: { theorem: 'Gathering_in_R2', detail, choice, stall: { crashed: [] } },
    };
  }

  /** Destinations in the table's frame. For gatherR2 they come from the grid rule, which the core must match. */
  private groupsOf({ positions, routes }: State, { towers, target }: Analysis, shape: Shape): Group[] {
    const { name, visibilityCells } = this.subject;
    const groups: Group[] = [];
    for (const { at, moves } of towers) {
      // A robot that has a move pending, or has crashed, does not look.
      const robots = this.everyone.filter((robot) => !routes?.[robot] && samePoint(positions[robot], at));
      if (robots.length === 0) continue;
      if (name !== undefined) groups.push(this.askedGroup(towers, robots, at, shape));
      else if (visibilityCells === undefined) groups.push({ robots, to: moves ? target : at });
      else
        groups.push({
          robots,
          to: gatherR2Destination({ space: 'grid', departures: { visibilityCells } }, towers, at),
        });
    }
    return groups;
  }

  private askedGroup(towers: Spectrum, robots: number[], at: Point, shape: Shape): Group {
    const plain = plainFrame(shape);
    const answer = this.answer(towers, robots[0], at, plain);
    const [to, unrounded] = [cellOf(answer, at, plain), pointOf(answer, at, plain)];
    const cells = 2 ** unrounded.filter(isOnEdge).length;
    if (cells === 1) return { robots, to, unrounded };

    const { seed, frames } = this.subject;
    const destinations: Option[] = [{ to }];
    let isExact = true;
    for (const [nth, frame] of drawFrames(shape, seed, Math.max(frames, EDGE_FRAMES)).entries()) {
      if (destinations.length === cells || (isExact && nth >= Math.max(frames, EXACT_FRAMES))) break;
      const other = this.answer(towers, robots[0], at, frame);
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
        const answer = this.answer(analysis.towers, robot, positions[robot], frame);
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

  private replyTo(view: View): Answer {
    try {
      this.onAsk?.(view);
      return this.robogram(view.xs, view.ys, view.counts, view.cell2, view.radius);
    } finally {
      this.onAsk?.();
    }
  }

  private answer(spectrum: Spectrum, robot: number, self: Point, frame: Frame): Answer {
    const view = gridView(spectrum, self, frame, this.subject.visibilityCells);
    let reply: unknown;
    try {
      reply = this.replyTo(view);
    } catch (error) {
      throw new BadAnswer(`the robogram threw: ${messageOf(error)}`, robot, frame);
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

// One configuration at a time: ask the robots, then put each round that a demon could play to the monitors.
import { robogramFromSource } from '../../boards/compile/evaluate.js';
import { messageOf } from '../../system/errors.js';
import type { Choice, Scene } from '../../model/demon.js';
import type { Move } from '../../model/fleet.js';
import { cellOf, viewOf } from '../../model/frame.js';
import { type Monitor, monitorsFor, type Round } from '../../model/monitors.js';
import { SPACES } from '../../model/space.js';
import { samePoint, spectrumOf } from '../../model/spectrum.js';
import type { Analysis, Configuration, Frame, Point, Robogram, Spectrum } from '../../model/types.js';
import { drawFrames, plainFrame } from './frames.js';
import type { Shape } from './shape.js';

/** What is checked. Plain data, so that it can go to a worker. */
export interface Subject {
  /** Compiled ES5 that defines the global `gatherR2`. */
  readonly source: string;
  /** Absent for gatherR2 itself, which must then also keep every lemma of its proof. */
  readonly name?: string;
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

/** The robots of one tower, and where they go when activated. */
interface Group {
  readonly robots: readonly number[];
  readonly to: Point;
}

interface Decided {
  readonly scene: Scene;
  readonly shape: Shape;
  /** The towers that move. */
  readonly movers: readonly Group[];
  /** Set if no round need be played to go wrong. Nobody moves then. */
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
export function everyActivation(movers: readonly Group[]): Move[][] {
  const sets: Move[][] = [[]];
  for (const { robots, to } of movers) {
    const without = sets.length;
    robots.forEach((robot, nth) => {
      for (let i = 0; i < without; i++) sets.push([...sets[nth * without + i], { robot, to }]);
    });
  }
  return sets.slice(1);
}

export function positionsAfter({ scene }: Decided, moves: readonly Move[]): Configuration {
  const positions = scene.positions.slice();
  for (const { robot, to } of moves) positions[robot] = to;
  return positions;
}

/** The demon's choice that makes these moves. It also activates all who stay, which is free and fair. */
export function choiceOf({ scene, shape, movers }: Decided, moves: readonly Move[]): Choice {
  const waiting = new Set(movers.flatMap((group) => group.robots));
  for (const { robot } of moves) waiting.delete(robot);
  const activated = scene.present.filter((robot) => !waiting.has(robot));
  return { activated, frames: activated.map(() => plainFrame(shape)) };
}

export class Examiner {
  private readonly robogram: Robogram;
  private readonly frameMonitor: Monitor;
  private readonly moveMonitors: Monitor[];
  private readonly everyone: number[];

  constructor(
    private readonly subject: Subject,
    robots: number,
  ) {
    this.robogram = robogramFromSource(subject.source);
    this.everyone = Array.from({ length: robots }, (_, robot) => robot);
    const monitors = monitorsFor(subject.name === undefined, true).map(({ monitor }) => monitor);
    // `fairness` and `arrival` judge a demon and a fleet, and there is neither here.
    const theorems = monitors.filter(({ name }) => name !== 'fairness' && name !== 'arrival');
    this.frameMonitor = theorems.find(({ name }) => name === 'round_simplify')!;
    this.moveMonitors = theorems.filter((monitor) => monitor !== this.frameMonitor);
  }

  /** Where each tower goes, in the table's frame alone. */
  decide(positions: Configuration, shape: Shape, analysis = analyse(positions)): Decided {
    return this.examine(positions, shape, analysis, []);
  }

  /** The same, once a robot of each tower has given that answer in every one of the frames. */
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
      const movers = groups.filter(({ robots, to }) => !samePoint(to, positions[robots[0]]));
      if (movers.length > 0 || analysis.phase === 'Gathered') return { scene, shape, movers };
      const detail = 'the robots are apart, and none of them would ever move';
      return failed({ theorem: 'Gathering_in_R2', detail, choice: choiceOf({ scene, shape, movers }, []) });
    } catch (error) {
      if (!(error instanceof BadAnswer)) throw error;
      const choice = { activated: [error.robot], frames: [error.frame] };
      return failed({ theorem: 'answer', detail: `robot ${error.robot}: ${error.message}`, choice });
    }
  }

  /** Of `after`, the monitors read only what all configurations of a shape share. */
  judge(
    decided: Decided,
    moves: readonly Move[],
    positions: Configuration,
    after: Analysis,
  ): Fault | undefined {
    const round = this.round(decided.scene, [], moves, positions, after);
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
      if (this.subject.name === undefined) return { robots, to: moves ? target : at };
      return { robots, to: this.ask(towers, robots[0], at, plainFrame(shape)) };
    });
  }

  private compareFrames(scene: Scene, groups: readonly Group[], frames: readonly Frame[]): Fault | undefined {
    const { positions, analysis } = scene;
    for (const frame of frames) {
      const decisions = groups.map(({ robots, to: inTableFrame }) => {
        const robot = robots[0];
        return { robot, to: this.ask(analysis.towers, robot, positions[robot], frame), inTableFrame };
      });
      const failure = this.frameMonitor.check(this.round(scene, decisions, [], positions, analysis));
      if (!failure) continue;
      const named = `the ${frame.mirror ? 'mirrored ' : ''}frame a = ${frame.a}, b = ${frame.b}`;
      return {
        theorem: this.frameMonitor.name,
        detail: `robot ${failure.robot}, in ${named}: ${failure.detail}`,
        choice: { activated: [failure.robot], frames: [frame] },
      };
    }
  }

  private ask(spectrum: Spectrum, robot: number, self: Point, frame: Frame): Point {
    const { xs, ys, counts, cell2 } = viewOf(spectrum, self, frame);
    let answer: unknown;
    try {
      answer = this.robogram(xs, ys, counts, cell2);
    } catch (error) {
      throw new BadAnswer(`the robogram threw: ${messageOf(error)}`, robot, frame);
    }
    if (SPACES.grid.isAnswer(answer)) return cellOf(answer, self, frame);
    const shown = Array.isArray(answer) ? `[${answer.join(', ')}]` : String(answer);
    throw new BadAnswer(`it answered ${shown}, not three whole numbers with den above 0`, robot, frame);
  }

  private round(
    before: Scene,
    decisions: Round['decisions'],
    moves: readonly Move[],
    positions: Configuration,
    after: Analysis,
  ): Round {
    return { before, activated: this.everyone, decisions, moves, positions, after, strays: [] };
  }
}

import type { Scene } from './demon.js';
import type { Move } from './fleet.js';
import { canFollow, isLower } from './phases.js';
import { samePoint } from './spectrum.js';
import type { Analysis, Configuration, Point } from './types.js';

/** One round, as a monitor sees it. */
export interface Round {
  readonly before: Scene;
  readonly activated: readonly number[];
  /** Where each robot that looked chose to go, and where the robogram sends it in the table's own frame. */
  readonly decisions: readonly { robot: number; to: Point; inTableFrame?: Point }[];
  /** The robots whose position the round changed. */
  readonly moves: readonly Move[];
  /** Where the round leaves the robots. */
  readonly positions: Configuration;
  readonly after: Analysis;
  /** Robots that report another position than that, with no disturbance to explain it. */
  readonly strays: readonly { robot: number; at: Point }[];
  /** The demon's promise, if it made one: every robot is activated in any this many rounds in a row. */
  readonly fairnessRounds?: number;
}

export interface Monitor {
  readonly name: string;
  /** Says which robot broke the property, and how. Undefined if it holds. */
  check(round: Round): { robot: number; detail: string } | undefined;
}

const show = (point: Point): string => `(${point[0]}, ${point[1]})`;

const roundSimplify: Monitor = {
  name: 'round_simplify',
  check({ decisions }) {
    for (const { robot, to, inTableFrame } of decisions) {
      if (!inTableFrame || samePoint(to, inTableFrame)) continue;
      return {
        robot,
        detail: `it chose ${show(to)}, but in the table's frame the rule gives ${show(inTableFrame)}`,
      };
    }
  },
};

const sameDestination: Monitor = {
  name: 'same_destination',
  check({ moves }) {
    const odd = moves.find(({ to }) => !samePoint(to, moves[0].to));
    if (!odd) return;
    const detail = `it went to ${show(odd.to)}, and robot ${moves[0].robot} to ${show(moves[0].to)}`;
    return { robot: odd.robot, detail };
  },
};

const neverForbidden: Monitor = {
  name: 'never_forbidden',
  check({ before, moves, after }) {
    if (!after.bivalent || before.analysis.bivalent) return;
    return { robot: moves[0].robot, detail: 'its move left two towers of equal height' };
  },
};

const roundLtConfig: Monitor = {
  name: 'round_lt_config',
  check({ before: { analysis }, moves, after }) {
    if (moves.length === 0 || isLower(after.measure, analysis.measure)) return;
    const detail = `it moved, and the measure went from ${show(analysis.measure)} to ${show(after.measure)}`;
    return { robot: moves[0].robot, detail };
  },
};

// "Eventually" has no finite witness. But the measure cannot fall for ever, so with fairness it is enough
// that someone is always willing to move, and that nobody leaves once all are together.
const gatheringInR2: Monitor = {
  name: 'Gathering_in_R2',
  check({ before, moves, after }) {
    if (before.analysis.phase === 'Gathered' && moves.length > 0) {
      return { robot: moves[0].robot, detail: 'it left the point where all had gathered' };
    }
    if (after.phase !== 'Gathered' && after.measure[1] === 0) {
      return { robot: before.present[0], detail: 'the robots are apart, and none of them would ever move' };
    }
  },
};

const phaseGraph: Monitor = {
  name: 'phase_graph',
  check({ before: { analysis, space }, moves, after }) {
    if (canFollow(analysis.phase, after.phase, space)) return;
    return { robot: moves[0].robot, detail: `its move led from ${analysis.phase} to ${after.phase}` };
  },
};

const fairness: Monitor = {
  name: 'fairness',
  check({ before: { present, idleRounds }, activated, fairnessRounds = Infinity }) {
    const served = new Set(activated);
    const robot = present.find((robot) => !served.has(robot) && idleRounds[robot] + 1 >= fairnessRounds);
    if (robot === undefined) return;
    return { robot, detail: `the demon has not activated it for ${idleRounds[robot] + 1} rounds` };
  },
};

const arrival: Monitor = {
  name: 'arrival',
  check({ strays: [stray], positions }) {
    if (!stray) return;
    const detail = `it reports ${show(stray.at)}, but should be at ${show(positions[stray.robot])}`;
    return { robot: stray.robot, detail };
  },
};

export const MONITORS: readonly Monitor[] = [
  roundSimplify,
  sameDestination,
  neverForbidden,
  roundLtConfig,
  gatheringInR2,
  phaseGraph,
  fairness,
  arrival,
];

/** These monitors check lemmas of gatherR2's own proof, and say nothing about another robogram. */
const GATHER_R2_ONLY = [sameDestination, roundLtConfig, phaseGraph];

/** The monitors of a run. A failure of a `binding` one stops it; the others are only recorded. */
export function monitorsFor(
  isGatherR2: boolean,
  isInHypotheses: boolean,
): { monitor: Monitor; binding: boolean }[] {
  const always = [fairness, arrival, ...(isGatherR2 ? [roundSimplify] : [])];
  return MONITORS.filter((monitor) => isGatherR2 || !GATHER_R2_ONLY.includes(monitor)).map((monitor) => ({
    monitor,
    binding: isInHypotheses || always.includes(monitor),
  }));
}

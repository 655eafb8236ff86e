import type { Demon, Scene } from '../demon.js';
import { moverTest } from '../phases.js';
import { SPACES, type Space } from '../space.js';
import { spectrumOf } from '../spectrum.js';
import { FailurePlanner } from './failure.js';
import { rolesIn } from './futures.js';
import { timetablePlanner } from './timetable.js';
import type { Point } from '../types.js';

/** How many robot positions one search may look at. After that it activates a mover only when fairness says so. */
const SEARCH_BUDGET = 20_000;
/** With more movers than this to choose from, the search tries them one at a time and not in every subset. */
const MOST_FOR_SUBSETS = 5;
/** An early move gains rounds only by changing the phase just before a robot is due, so none is tried sooner. */
const MOST_EARLY_ROUNDS = 2;

interface State {
  readonly positions: readonly Point[];
  readonly idleRounds: readonly number[];
}

interface Plan {
  /** Rounds until the robots are gathered. */
  readonly rounds: number;
  /** The next round's activations. */
  readonly activated: readonly number[];
}

function extras(free: number[]): number[][] {
  if (free.length > MOST_FOR_SUBSETS) return free.map((robot) => [robot]);
  return free
    .reduce<number[][]>((sets, robot) => [...sets, ...sets.map((set) => [...set, robot])], [[]])
    .slice(1);
}

/** Searches the fair schedules of gatherR2 for the longest. */
function longestPlan(start: State, space: Space, fairnessRounds: number): Plan {
  const plans = new Map<string, Plan>();
  let budget = SEARCH_BUDGET;

  function search({ positions, idleRounds }: State): Plan {
    const robots = positions.map((_, robot) => robot);
    const analysis = space.analyse(spectrumOf(positions));
    const moves = positions.map(moverTest(analysis));
    const movers = robots.filter((robot) => moves[robot]);
    if (movers.length === 0 || analysis.bivalent) return { rounds: 0, activated: robots };

    // Activating a robot that stays changes nothing, and lets it wait a full period when it later has to move.
    const stayers = robots.filter((robot) => !moves[robot]);
    const slack = (robot: number): number => fairnessRounds - 1 - idleRounds[robot];
    const play = (moving: number[], rounds: number): Plan => {
      const chosen = new Set(moving);
      const { rounds: rest } = remembered({
        positions: positions.map((at, robot) => (chosen.has(robot) ? analysis.target : at)),
        idleRounds: idleRounds.map((idle, robot) => (moves[robot] && !chosen.has(robot) ? idle + rounds : 0)),
      });
      return { rounds: rounds + rest, activated: [...stayers, ...moving] };
    };

    const leastSlack = movers.reduce((least, robot) => Math.min(least, slack(robot)), Infinity);
    if (leastSlack > MOST_EARLY_ROUNDS) return play([], leastSlack - MOST_EARLY_ROUNDS);
    const due = movers.filter((robot) => slack(robot) <= 0);
    let best = play(due, 1);
    // Nothing changes the target once a tower is the tallest.
    if (analysis.phase === 'Maj') return best;
    for (const extra of extras(movers.filter((robot) => slack(robot) > 0))) {
      if (budget <= 0) break;
      const plan = play([...due, ...extra], 1);
      if (plan.rounds > best.rounds) best = plan;
    }
    return best;
  }

  function remembered(state: State): Plan {
    budget -= state.positions.length;
    const key = `${state.positions.join(' ')}/${state.idleRounds.join()}`;
    const plan = plans.get(key) ?? search(state);
    plans.set(key, plan);
    return plan;
  }

  return search(start);
}

/** Two equal towers of correct robots with no move pending, which in the plane a fair demon can keep apart for ever. */
const isWon = (scene: Scene): boolean =>
  scene.analysis.bivalent &&
  scene.present.length > 2 &&
  !scene.pending?.length &&
  rolesIn(scene).every((role) => role === 'correct');

/**
 * Outside the theorem's hypotheses, plays a failure if it finds one. Otherwise it delays gathering for as long as
 * fairness allows. By default a robot may wait as long as in round-robin.
 */
export function adversaryDemon(fairnessRounds?: number): Demon {
  const bound = (robots: number): number => fairnessRounds ?? Math.min(Math.max(robots, 8), 64);
  const planned = timetablePlanner();
  let failures: FailurePlanner | undefined;
  let lastRound = Infinity;
  return {
    name: 'adversary',
    fairnessRounds: bound,
    activate(scene: Scene) {
      const { positions, present, idleRounds, space, destinations, departures } = scene;
      // A demon may be used for a second run. One that starts bivalent has no failure left to find.
      if (scene.round <= lastRound) failures = departures && !isWon(scene) ? new FailurePlanner() : undefined;
      lastRound = scene.round;
      // Playing on would only let rounding join the towers.
      if (failures && isWon(scene)) return undefined;
      const canForesee = destinations || departures?.robogram === undefined;
      const choice = canForesee && failures?.next(scene, bound(positions.length));
      if (choice) return choice;
      if (destinations)
        return planned(scene, bound(positions.length), destinations).map((index) => present[index]);
      const state = {
        positions: present.map((robot) => positions[robot]),
        idleRounds: present.map((robot) => idleRounds[robot]),
      };
      const { activated } = longestPlan(state, SPACES[space], bound(positions.length));
      return activated.map((index) => present[index]).sort((a, b) => a - b);
    },
  };
}

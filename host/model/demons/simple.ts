import type { Choice, Demon } from '../demon.js';
import { randomInt, seededRandom } from '../random.js';

export function fsyncDemon(): Demon {
  return { name: 'fsync', fairnessRounds: () => 1, activate: ({ present }) => present };
}

export function roundRobinDemon(): Demon {
  return {
    name: 'round-robin',
    fairnessRounds: (robots) => robots,
    // Activates the robot that has waited longest, which stays fair when robots leave and join.
    activate: ({ present, idleRounds }) => [
      present.reduce((next, robot) => (idleRounds[robot] > idleRounds[next] ? robot : next)),
    ],
  };
}

/** Tosses a coin for each robot, and activates one that would otherwise wait too long. */
export function randomDemon(seed: number, fairnessRounds = 8): Demon {
  const random = seededRandom(seed, 'demon');
  return {
    name: 'random',
    fairnessRounds: () => fairnessRounds,
    activate({ present, idleRounds }) {
      const chosen = present.filter((robot) => random() < 0.5 || idleRounds[robot] + 1 >= fairnessRounds);
      return chosen.length > 0 ? chosen : [present[randomInt(random, 0, present.length - 1)]];
    },
  };
}

/** Plays the given rounds and ends the run. With `repeat` it plays them for ever, and promises to be fair. */
export function scriptedDemon(
  rounds: readonly (readonly number[] | Choice)[],
  { repeat = false } = {},
): Demon {
  return {
    name: 'script',
    fairnessRounds: repeat ? () => rounds.length : undefined,
    activate: ({ round }) => rounds[repeat ? (round - 1) % rounds.length : round - 1],
  };
}

import { describe, expect, test } from 'vitest';
import { execute, namedDemon, scriptedDemon, spectrumOf } from '../../../host/index.js';
import { DEMON_NAMES } from '../../../host/model/demons/named.js';
import { analyseGrid } from '../../../host/model/grid-rule.js';
import { moverTest } from '../../../host/model/phases.js';
import { randomInt, seededRandom } from '../../../host/model/random.js';
import { isBivalent } from '../../../host/model/spectrum.js';
import { PHASE_CASES, startIn } from '../../support/phases.js';

function randomStart(seed) {
  const random = seededRandom(seed);
  // Small tables are rich in ties; large ones in rounding.
  const reach = [2, 6, 11_000][seed % 3];
  const coordinate = () => randomInt(random, -reach, reach);
  const robots = Array.from({ length: randomInt(random, 3, 9) }, () => [coordinate(), coordinate()]);
  return isBivalent(spectrumOf(robots)) ? randomStart(seed + 1e6) : robots;
}

/** The longest wait of any robot, counted from the rounds alone. */
function longestWait(rounds, robots) {
  const last = robots.map(() => 0);
  let longest = 0;
  for (const { round, activated } of rounds) {
    longest = Math.max(longest, round - Math.min(...last));
    for (const robot of activated) last[robot] = round;
  }
  return longest;
}

/** The most rounds that any schedule within the bound takes, by trying every subset in every round. */
function longestSchedule(positions, idle, bound, known = new Map()) {
  const key = `${positions}/${idle}`;
  if (known.has(key)) return known.get(key);
  const analysis = analyseGrid(spectrumOf(positions));
  const moves = moverTest(analysis);
  let most = 0;
  for (let subset = 0; analysis.phase !== 'Gathered' && subset < 2 ** positions.length; subset++) {
    const nextIdle = idle.map((rounds, robot) => ((subset >> robot) & 1 ? 0 : rounds + 1));
    if (nextIdle.includes(bound)) continue;
    const next = positions.map((at, robot) => (nextIdle[robot] === 0 && moves(at) ? analysis.target : at));
    most = Math.max(most, 1 + longestSchedule(next, nextIdle, bound, known));
  }
  known.set(key, most);
  return most;
}

describe.for(DEMON_NAMES)('%s', (name) => {
  test.for(['grid', 'plane'])('gathers seeded starts on the %s, within its fairness bound', async (space) => {
    for (let seed = 0; seed < 30; seed++) {
      const [robots, demon] = [randomStart(seed), namedDemon(name, { seed })];
      const { outcome, rounds, violations } = await execute({ robots, demon, seed, space });
      expect({ seed, outcome, violations }).toEqual({ seed, outcome: 'gathered', violations: [] });
      expect(longestWait(rounds, robots)).toBeLessThanOrEqual(demon.fairnessRounds(robots.length));
    }
  });
});

test.for(PHASE_CASES)('no fair schedule outlasts the adversary from $phase', async ({ robots }) => {
  const { rounds } = await execute({ robots, demon: namedDemon('adversary', { fairnessRounds: 4 }) });
  expect(rounds.length).toBe(
    longestSchedule(
      robots,
      robots.map(() => 0),
      4,
    ),
  );
});

describe('outside the hypotheses, the adversary', () => {
  const at = (...cells) => cells.map((cell) => [...cell].map((digit) => 100 * Number(digit)));
  const square = at('00', '20', '22', '02');
  const toTheMean = (xs, ys, counts) =>
    [xs, ys].map((axis) => axis.reduce((sum, v, i) => sum + v * counts[i], 0) / 4);

  describe.for(['grid', 'plane'])('on the %s', (space) => {
    test.for([
      ['ASYNC', { robots: square, async: true }],
      ['cut moves', { robots: at('00', '00', '30', '70'), minMoveCells: 10 }],
      ['weak multiplicity', { robots: at('00', '00', '00', '00', '02', '02'), weakMultiplicity: true }],
      ['another robogram', { robots: square, robogram: toTheMean }],
    ])('ends bivalent under %s', async ([, options]) => {
      const { outcome, rounds } = await execute({ ...options, space, demon: 'adversary' });
      expect([outcome, rounds.length <= 4]).toEqual(['bivalent', true]);
    });

    test.for([
      ['five robots under ASYNC', { robots: at('00', '01', '01', '22', '22'), async: true }],
      ['three that are seen mid-move', { robots: at('00', '03', '31'), midMove: true }],
      ['two with a Byzantine robot', { robots: at('00', '03', '31'), byzantine: [0] }],
    ])('keeps %s apart, and stays fair', async ([, options]) => {
      const demon = namedDemon('adversary', { fairnessRounds: 4 });
      const { outcome, rounds } = await execute({ ...options, space, demon, maxRounds: 100 });
      expect([outcome, rounds.length]).toEqual(['unfinished', 100]);
      expect(longestWait(rounds, options.robots)).toBeLessThanOrEqual(4);
    });
  });

  test('plays no failure that its fairness bound forbids', async () => {
    const demon = namedDemon('adversary', { fairnessRounds: 1 });
    expect(await execute({ robots: square, async: true, demon })).toMatchObject({ outcome: 'gathered' });
  });

  test('can be used for a second run', async () => {
    const demon = namedDemon('adversary');
    const play = async (robots) => (await execute({ robots, async: true, demon })).outcome;
    expect([await play(startIn('Maj')), await play(square)]).toEqual(['gathered', 'bivalent']);
  });
});

test('round-robin takes the robots in turn', async () => {
  const { rounds } = await execute({ robots: startIn('Sd'), demon: namedDemon('round-robin') });
  expect(rounds.slice(0, 5).map((round) => round.activated)).toEqual([[0], [1], [2], [3], [0]]);
});

test('a seed fixes the run, and frames are new at every activation', async () => {
  const play = async (seed) => (await execute({ robots: startIn('Gd'), seed })).rounds;
  expect(await play(5)).toEqual(await play(5));
  expect(await play(6)).not.toEqual(await play(5));
  const frames = (await play(5)).flatMap((round) => round.frames.map((frame) => JSON.stringify(frame)));
  expect(new Set(frames).size).toBe(frames.length);
});

test('a script that runs out leaves the run unfinished', async () => {
  const result = await execute({ robots: startIn('Sc'), demon: scriptedDemon([[1]]) });
  expect(result).toMatchObject({
    outcome: 'unfinished',
    rounds: [
      {
        positions: [
          [0, 0],
          [0, 0],
          [0, 30],
        ],
      },
    ],
  });
});

test.for([
  [[7], /robot 7, which is not on the table/],
  [[1, 1], /robot 1 twice/],
  [{ activated: [1], frames: [{ a: 0.5, b: 0, mirror: false }] }, /Gaussian integer/],
  [{ activated: [1], placed: [[1, [20, 0]]] }, /may only place/],
])('a demon may not play %j', async ([round, message]) => {
  await expect(execute({ robots: startIn('Sc'), demon: scriptedDemon([round]) })).rejects.toThrow(message);
});

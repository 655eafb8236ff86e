import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keepBivalent } from '../../../../host/lab/impossibility/demon.js';
import { gatherR2 } from '../../../../shared/gatherR2.js';
import { gatherbot } from '../../../support/cli.js';

test('against gatherR2 the gap halves for ever, long after doubles would have closed it', () => {
  const { strategy, rounds } = keepBivalent(gatherR2, 4, 200);
  const [a, b] = rounds.at(-1).towers;
  expect(strategy).toBe('alternate');
  expect(rounds.slice(0, 3).map((round) => round.activated)).toEqual([[0], [1], [0]]);
  expect(b.minus(a).toJSON()).toEqual([`125/${2n ** 197n}`, '0']);
});

test('towers that go to each other swap', () => {
  const { strategy, start, rounds } = keepBivalent(() => [3, 0, 3], 2, 2);
  expect(strategy).toBe('swap');
  expect(rounds.map((round) => round.towers)).toEqual([start.toReversed(), start]);
});

test('an answer off the line turns the pair', () => {
  const { rounds } = keepBivalent(() => [1, 1, 3], 2, 2);
  expect(rounds[1].towers.map(String)).toEqual(['(1000/3, 1000/3)', '(2000/3, -1000/9)']);
});

test('no answer joins the towers, and neither waits two rounds', () => {
  const part = fc.integer({ min: -3, max: 3 });
  const property = fc.property(fc.tuple(part, part, fc.integer({ min: 1, max: 3 })), (answer) => {
    const { rounds } = keepBivalent(() => answer, 6, 10);
    expect(rounds.filter(({ towers: [a, b] }) => String(a) === String(b))).toEqual([]);
    for (let i = 1; i < rounds.length; i++) {
      expect(new Set([...rounds[i - 1].activated, ...rounds[i].activated]).size).toBe(2);
    }
  });
  fc.assert(property, { seed: 1, examples: [[[1, 0, 1]], [[0, 0, 1]]] });
});

test('a function that is no robogram is named as such', () => {
  let calls = 0;
  expect(() => keepBivalent(() => [calls++, 0, 1], 4, 2)).toThrow('no memory');
  expect(() => keepBivalent(() => [NaN, 0, 1], 4, 2)).toThrow('finite numbers');
});

test('a float is read as the fraction that it stands for', () => {
  expect(String(keepBivalent(() => [1 / 3, -0.1], 2, 1).answer)).toBe('(1/3, -1/10)');
});

test('the command prints exact fractions, and needs an even number of robots', async () => {
  const [even, odd] = await Promise.all([
    gatherbot(['impossibility', '--rounds', '4', '--json']),
    gatherbot(['impossibility', '--robots', '5']),
  ]);
  expect(JSON.parse(even.stdout).rounds[3].towers.flat()).toEqual(['625', '0', '1375/2', '0']);
  expect([even.status, odd.status]).toEqual([0, 2]);
});

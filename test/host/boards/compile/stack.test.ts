import { expect, test } from 'vitest';
import { estimatedStackBytes, stackWarning } from '../../../../host/boards/compile/stack.js';
import { choosingAmong, deepFunction, SHAPE_NAMES } from '../../../support/deep-robograms.js';

// test/firmware/stack.slow.ts holds the estimate against the chip.
const robogram = (shape, levels) => choosingAmong([deepFunction(shape, levels)]);

test.each(SHAPE_NAMES)('nested %s draw a warning, first for the board with less stack', (shape) => {
  const firstWarned = (board) =>
    Array.from({ length: 30 }).findIndex((_, levels) => stackWarning(robogram(shape, levels), board));
  expect(firstWarned('mdbt42q')).toBeGreaterThan(1);
  expect(firstWarned('puckjs')).toBeGreaterThan(firstWarned('mdbt42q'));
});

test('functions that are called one after another, or never, add nothing', () => {
  const bytes = (body) =>
    estimatedStackBytes(`var f=${deepFunction('calls', 5)};function g(){f()}function gatherR2(){${body}}`);
  expect(bytes('f();f();f()')).toBe(bytes('f()'));
  expect(bytes('g()')).toBeGreaterThan(bytes('f()'));
});

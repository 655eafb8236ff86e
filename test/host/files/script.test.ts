import { expect, test } from 'vitest';
import { parseScript, roundsOf } from '../../../host/files/script.js';

const NAMES = ['Robot #1', 'a "b"', "O'Brien", '#4'];
const rounds = (text) => roundsOf(parseScript(text, 's.txt'), NAMES);

test.each([
  ['"Robot #1" 1 # not "O\'Brien"\n# 2\n"#4"', [[0, 1], [3]]],
  ['“Robot #1”,"a ""b"""', [[0, 1]]],
  ["'Robot #1' O'Brien #the rest wait", [[0, 2]]],
])('in %j, # starts a comment only outside quotes', (text, expected) =>
  expect(rounds(text)).toEqual(expected),
);

test.each(['```csv\n0,1\n2\n```\n', 'sep=;\r\n0.0;1.00E+00\r\n２\r\n', '// Monday\n[[0, 1], [2,],]'])(
  '%j is read as editors and spreadsheets save it',
  (text) => expect(rounds(text)).toEqual([[0, 1], [2]]),
);

test('a name matches however its accents are encoded', () => {
  expect(roundsOf(parseScript('Zoe\u0308', 's.txt'), ['a', 'Zo\u00eb'])).toEqual([[1]]);
});

test.each(['0 #4', '0\n#4 1'])("in %j, a robot's name is not taken for a comment", (text) => {
  expect(() => rounds(text)).toThrow(/#4 could be a robot or a comment/);
});

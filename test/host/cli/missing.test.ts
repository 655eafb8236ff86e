import { expect, test } from 'vitest';
import { Narrator } from '../../../host/cli/narrator.js';
import { Summary } from '../../../host/lab/sweep/tables.js';

const drop = (robot) => ({ type: 'dropped', robot, cause: 'it does not answer' });

function closingOf(changes, end) {
  const lines = [];
  const [narrator, summary] = [new Narrator((line) => lines.push(line)), new Summary()];
  const header = { type: 'header', robots: Array(5).fill([1, 2]), names: ['ada', 'bo', 'cy', 'di', 'ed'] };
  for (const event of [header, ...changes, { type: 'end', rounds: 2, ...end }]) {
    narrator.tell(event);
    summary.add(event);
  }
  const { gathered, missing } = summary.result(end);
  return [lines.slice(lines.lastIndexOf('') + 1), gathered, missing];
}

test('the closing lines and the JSON count who gathered, and name who is missing', () => {
  const end = { outcome: 'gathered', point: [1, 2] };
  expect(closingOf([drop(3), drop(1)], end)).toEqual([
    ['Only 3 of 5 robots gathered, at (1, 2) mm after 2 rounds.', 'Missing: bo, di.'],
    3,
    ['bo', 'di'],
  ]);
  const back = { type: 'joined', robot: 1, at: [1, 2] };
  expect(closingOf([drop(1), back], end)).toEqual([['Gathered at (1, 2) mm after 2 rounds.'], 5, []]);
  expect(closingOf([drop(0)], { outcome: 'stopped' })).toEqual([
    ['Stopped after 2 rounds.', 'Missing: ada.'],
    0,
    ['ada'],
  ]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Narrator } from '../../../host/cli/narrator.js';
import { RunSummary } from '../../../host/run/summary.js';
import { gatherbot, scratch } from '../../support/cli.js';

const drop = (robot) => ({ type: 'dropped', robot, cause: 'it does not answer' });

function closingOf(changes, end) {
  const [lines, summary] = [[], new RunSummary()];
  const narrator = new Narrator(summary, (line) => lines.push(line));
  const header = { type: 'header', robots: Array(5).fill([1, 2]), names: ['ada', 'bo', 'cy', 'di', 'ed'] };
  for (const event of [header, ...changes, { type: 'end', rounds: 2, ...end }]) {
    summary.add(event);
    narrator.tell(event);
  }
  const { gathered, missing } = summary.result;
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

test('a Byzantine robot is missing neither from the JSON nor from the figure, which names its fault', async () => {
  const cwd = scratch();
  const { stdout } = await gatherbot('run ring --byzantine 0 --trace t.jsonl --json'.split(' '), { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ outcome: 'gathered', missing: [], gathered: 7 });
  await gatherbot('export t.jsonl --out t.svg'.split(' '), { cwd });
  const figure = readFileSync(join(cwd, 't.svg'), 'utf8');
  expect(figure).toContain('Byzantine: Ada');
  expect(figure).not.toMatch(/missing|7 of 8/);
});

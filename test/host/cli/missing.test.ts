import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Narrator } from '../../../host/cli/narrator.js';
import { explainDrop } from '../../../host/model/drop-causes.js';
import { RunSummary } from '../../../host/run/summary.js';
import { gatherbot, scratch } from '../../support/cli.js';

const SILENT =
  'it does not answer. Check that it is switched on, has a good battery and is near this computer.';
const drop = (robot) => ({ type: 'dropped', robot, cause: 'it does not answer (it is not advertising)' });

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
    ['Only 3 of 5 robots gathered, at (1, 2) mm after 2 rounds.', 'Missing: bo, di.', `  bo, di: ${SILENT}`],
    3,
    ['bo', 'di'],
  ]);
  const back = { type: 'joined', robot: 1, at: [1, 2] };
  expect(closingOf([drop(1), back], end)).toEqual([['Gathered at (1, 2) mm after 2 rounds.'], 5, []]);
  expect(closingOf([drop(0)], { outcome: 'bivalent' })[0]).toEqual([
    expect.stringMatching(/^Not gathered after 2 rounds\. Without the missing robots.*Bring a robot back\.$/),
    'Missing: ada.',
    `  ada: ${SILENT}`,
  ]);
  expect(closingOf([drop(0)], { outcome: 'stopped' })).toEqual([
    ['Stopped after 2 rounds.', 'Missing: ada.', `  ada: ${SILENT}`],
    0,
    ['ada'],
  ]);
});

test.each([
  ['it does not answer (discovering services took more than 10 s)', /^it does not answer$/, /battery/],
  [
    'it does not answer (The Bluetooth adapter is switched off. On Linux, run it.)',
    /this computer/,
    /off and on/,
  ],
  ['it does not answer (it holds another fleet key)', /not one of this fleet/, /flash/],
  ['its link keeps failing', /losing touch/, /nearer/],
  ['it rebooted on the move, and no tracker knows where it stopped', /restarted/, /power supply/],
  ['stalled 5 times in a row', /does not move/, /battery/],
  ['strayed 5 times in a row', /keeps leaving its route/, /wheels/],
  ['walled in 5 times in a row', /no room to drive/, /clear of the others and of the edge/],
  ['its driver, ./a.ts, threw in set(): Error: Too hot. Wait.', /Too hot. Wait$/, /wired/],
  [
    'its plugs are crossed. Swap them. Then run again.',
    /^its plugs are crossed$/,
    /^Swap them. Then run again\.$/,
  ],
  ['it melted.', /^it melted$/, /off and on/],
])('a robot that was dropped as "%s" gets plain words and a next step', (recorded, cause, nextStep) => {
  expect(explainDrop(recorded, 'ble')).toEqual({
    cause: expect.stringMatching(cause),
    nextStep: expect.stringMatching(nextStep),
  });
});

test('margins that swallow the moves are a failure, and the JSON says how far apart the bodies are', async () => {
  const flags =
    '--bodies --robots 5 --seed 656 --drive servo --table 600x600 --tracker none --no-trace --json';
  const { stdout, status } = await gatherbot(`run Ic ${flags}`.split(' '));
  const { error, bodies, rounds } = JSON.parse(stdout);
  expect([status, rounds, bodies.by]).toEqual([1, 0, 'truth']);
  expect(error).toMatch(/swallow the moves.*--tracker/);
  expect(bodies.apartMm).toBeGreaterThan(270);
});

test.each(['run', 'demo'])('%s --strict exits 1 if anyone is missing', async (command) => {
  const words = `${command} random --robots 4 --bodies --mishap die@0.5 --no-trace --json`.split(' ');
  const runs = await Promise.all([gatherbot(words), gatherbot([...words, '--strict'])]);
  expect(runs.map(({ status }) => status)).toEqual([0, 1]);
  expect(JSON.parse(runs[1].stdout).missing).toHaveLength(1);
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

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { execute, gatherR2 } from '../../../../host/index.js';
import { againstReference } from '../../../../host/files/trace/against-reference.js';
import { parseTrace } from '../../../../host/files/trace/read.js';
import { scratch } from '../../../support/cli.js';
import { startIn } from '../../../support/phases.js';
import { replayTrace } from '../../../../host/files/trace/replay-file.js';

async function recorded(options = {}) {
  const trace = join(scratch(), 'run.jsonl');
  const result = await execute({ robots: startIn('Gd'), trace, ...options });
  return {
    trace,
    result,
    lines: readFileSync(trace, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  };
}

function saved(lines) {
  const path = join(scratch(), 'edited.jsonl');
  writeFileSync(
    path,
    Array.isArray(lines) ? lines.map((line) => `${JSON.stringify(line)}\n`).join('') : lines,
  );
  return path;
}

const MINIMAL = [
  {
    type: 'header',
    format: 'gatherbot-trace',
    version: 1,
    robots: [
      [0, 0],
      [40, 0],
      [0, 30],
    ],
  },
  {
    type: 'round',
    round: 1,
    phase: 'Sc',
    activated: [1],
    positions: [
      [0, 0],
      [0, 0],
      [0, 30],
    ],
  },
  {
    type: 'round',
    round: 2,
    phase: 'Maj',
    activated: [2],
    positions: [
      [0, 0],
      [0, 0],
      [0, 0],
    ],
  },
  { type: 'end', outcome: 'gathered' },
];

describe('recorded runs', () => {
  const folder = new URL('fixtures/', import.meta.url);
  test.for(readdirSync(folder))('%s replays', async (name) => {
    const { rounds, recomputed } = await replayTrace(new URL(name, folder));
    expect(Math.min(rounds, recomputed)).toBeGreaterThan(0);
  });
});

test.for([
  {},
  { space: 'plane' },
  { async: true, minMoveCells: 9 },
  { byzantine: [0], crashes: [[1, 3]], weakMultiplicity: true, maxRounds: 40 },
  { space: 'plane', byzantine: [2], minMoveCells: 9, maxRounds: 40 },
])('a run with %j replays as it went', async (options) => {
  const { trace, result } = await recorded(options);
  const { outcome, rounds, violations } = result;
  const answers = rounds.flatMap((round) => round.answers).filter(Boolean);
  expect(await replayTrace(trace)).toMatchObject({
    outcome,
    violations,
    rounds: rounds.length,
    recomputed: answers.length,
  });
});

test('a trace with no frames or answers replays, and unknown lines and fields are passed over', async () => {
  const lines = [{ ...MINIMAL[0], room: 'B12' }, { type: 'weather' }, ...MINIMAL.slice(1)];
  expect(await replayTrace(saved(lines))).toMatchObject({
    rounds: 2,
    outcome: 'gathered',
    agreeWithReference: 2,
  });
});

test.for(['utf8', 'utf16le'])('a trace saved again as %s with a BOM and CRLF replays', async (encoding) => {
  const text = `\uFEFF${MINIMAL.map((line) => JSON.stringify(line)).join('\r\n')}\r\n`;
  expect((await replayTrace(saved(Buffer.from(text, encoding)))).outcome).toBe('gathered');
});

test('a trace cut at any byte replays to its last whole round', async () => {
  const text = MINIMAL.map((line) => `${JSON.stringify(line)}\n`).join('');
  const path = saved('');
  for (let length = text.indexOf('\n'); length < text.length - 1; length++) {
    writeFileSync(path, text.slice(0, length));
    const whole = text.slice(0, length).split(']]}').length - 2;
    expect(await replayTrace(path)).toMatchObject({ rounds: whole, outcome: undefined });
  }
});

test.for([
  ['an answer', (lines) => (lines[1].answers[0][0] += 1), /Round 1, robot \d \(r\d\): the recorded answer/],
  ['a missing answer', (lines) => (lines[1].answers[0] = null), /Round 1, robot \d/],
  ['a frame', (lines) => (lines[1].frames[0].a = 9999), /frame 9999 .* not allowed/],
  [
    'a position',
    (lines) => (lines[2].positions[0] = [1, 1]),
    /Round 2, robot 0 \(r0\) is recorded at \(1, 1\)/,
  ],
  ['a phase', (lines) => (lines[1].phase = 'Dc'), /starting in Dc, but it starts in Gd/],
  ['the fairness bound', (lines) => (lines[0].fairnessRounds = 1), /breaks fairness/],
  ['the point', (lines) => (lines.at(-1).point = [0, 0]), /gather at \(51, 31\), not at \(0, 0\)/],
  ['the last round', (lines) => lines.splice(-2, 2, MINIMAL[3]), /recorded as gathered, but/],
])('a change to %s is a difference', async ([, edit, message]) => {
  const { lines } = await recorded();
  edit(lines);
  await expect(replayTrace(saved(lines))).rejects.toMatchObject({
    exitCode: 1,
    message: expect.stringMatching(message),
  });
});

test('a trace names its robogram, which is recomputed only when given', async () => {
  const stay = () => [0, 0, 1];
  const { trace } = await recorded({ robogram: stay, maxRounds: 3 });
  expect(await replayTrace(trace)).toMatchObject({
    recomputed: 0,
    header: { departures: { robogram: 'stay' } },
  });
  expect((await replayTrace(trace, { robogram: stay })).recomputed).toBeGreaterThan(0);
  await expect(replayTrace(trace, { robogram: () => [1, 0, 1] })).rejects.toThrow(
    /but today's is \(1\/1, 0\/1\)/,
  );
});

test('the float reference catches a wrong core, and abstains on a near tie', () => {
  const square = { xs: [0, 10, 10, 0], ys: [0, 0, 10, 10], counts: [1, 1, 1, 1] };
  expect(againstReference(gatherR2, square).result).toBe('agrees');
  expect(againstReference(() => [5, 6, 1], square)).toEqual({
    result: 'differs',
    core: [5, 6],
    reference: [5, 5],
  });
  // The third tower is inside the circle on the other two by two parts in 10^9 of its radius.
  const near = { xs: [0, 32_000, 16_000], ys: [0, 2, 16_001], counts: [1, 1, 1] };
  expect(againstReference(() => [5, 6, 1], near).result).toBe('undecidable');
});

test.for([
  ['x,y\n1,2', /not a gatherbot trace/],
  ['', /not a gatherbot trace/],
  [[{ ...MINIMAL[0], version: 2 }], /version 2 trace.*Update/],
  [[MINIMAL[0], 'torn', MINIMAL[1]], /line 2: it is not a JSON object/],
  [[MINIMAL[0], MINIMAL[2]], /line 2: round 1 should come here/],
  [[MINIMAL[0], { ...MINIMAL[1], activated: [3] }], /no robot 3/],
  [[MINIMAL[0], { ...MINIMAL[1], positions: [[0, 0]] }], /should hold 3 robots/],
  [[MINIMAL[0], { ...MINIMAL[1], phase: 7 }], /"phase" is wrong/],
  [[{ ...MINIMAL[0], robots: [[0.5, 0]] }], /whole cells/],
  [[...MINIMAL, ...MINIMAL], /line 5: a trace holds one run/],
])('a damaged trace is bad input: %j', ([lines, message]) => {
  const text = Array.isArray(lines) ? lines.map((line) => JSON.stringify(line)).join('\n') : lines;
  const error = expect.objectContaining({ exitCode: 2, message: expect.stringMatching(message) });
  expect(() => [...parseTrace(text, 'run.jsonl')]).toThrow(error);
});

test('no trace is overwritten', async () => {
  const { trace } = await recorded();
  const before = readFileSync(trace, 'utf8');
  await expect(execute({ robots: startIn('Sc'), trace })).rejects.toThrow(/already exists/);
  expect(readFileSync(trace, 'utf8')).toBe(before);
});

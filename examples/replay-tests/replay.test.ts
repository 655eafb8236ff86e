import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execute, loadRobogram, type Monitor, readTrace, ReplayError, replayTrace } from 'gatherbot';
import { afterAll, expect, test } from 'vitest';

const layout = new URL('start.csv', import.meta.url);
const robogramFile = new URL('robogram.ts', import.meta.url);
const scratch = mkdtempSync(join(tmpdir(), 'replay-tests-'));
afterAll(() => rmSync(scratch, { recursive: true }));

// A trace that you keep, such as that of a demo on real robots, is tested as this one is.
const kept = new URL('kept.jsonl', import.meta.url);

test('a kept run replays, with every answer recomputed', async () => {
  const { recomputed } = await replayTrace(kept, { strict: true });
  expect(recomputed).toBeGreaterThan(0);
});

test('the kept run goes through these phases, and gathers', () => {
  const { rounds, outcome } = readTrace(kept);
  expect([...new Set(rounds.map(({ phase }) => phase))]).toEqual(['Gd', 'Gc', 'Maj']);
  expect(outcome).toBe('gathered');
});

test('the enclosing circle never grows in the kept run', async () => {
  const monitor: Monitor = {
    name: 'circle_never_grows',
    check({ before, after, moves }) {
      const hasGrown = after.sec && before.analysis.sec && after.sec.radius > before.analysis.sec.radius;
      return hasGrown ? { robot: moves[0].robot, detail: 'the circle grew' } : undefined;
    },
  };
  await replayTrace(kept, { strict: true, monitors: [monitor] });
});

test('a run of the firmware over a bad radio is recorded, and replays', async () => {
  const trace = join(scratch, 'lossy.jsonl');
  const run = await execute({ layout, fleet: 'virtual', loss: 0.2, seed: 7, trace });
  expect(run.outcome).toBe('gathered');
  expect(readTrace(trace).rounds).toEqual(run.rounds);
  await replayTrace(trace, { strict: true });
});

test('a change to the robogram is caught, with its round and robot', async () => {
  const trace = join(scratch, 'own.jsonl');
  const robogram = await loadRobogram(robogramFile);
  await execute({ layout, robogram, demon: 'fsync', trace });
  await replayTrace(trace, { robogram, strict: true });

  // This version goes only half of the way.
  const changedFile = join(scratch, 'changed.ts');
  writeFileSync(
    changedFile,
    readFileSync(robogramFile, 'utf8').replace('[nx, ny, den]', '[nx, ny, 2 * den]'),
  );
  const replay = replayTrace(trace, { robogram: await loadRobogram(changedFile), strict: true });
  await expect(replay).rejects.toBeInstanceOf(ReplayError);
  await expect(replay).rejects.toMatchObject({ round: 1, robot: 0 });
}, 60_000);

import { expect } from 'vitest';
import { robogramFromSource } from '../../../../host/boards/compile/evaluate.js';
import { replayEvents } from '../../../../host/files/trace/replay.js';
import { check, subjectOf } from '../../../../host/lab/check/check.js';
import { recordCounterexample } from '../../../../host/lab/check/record.js';
import { directFleet } from '../../../../host/simulator/direct.js';
import { Execution } from '../../../../host/model/execution.js';
import { scriptedDemon } from '../../../../host/model/demons/simple.js';
import { plainSearch } from './plain-search.js';

/** What the robots' names, moving the table and swapping x with y do not change about a scene. */
function outline({ positions, pending }) {
  const goal = (robot) => pending.find((move) => move.robot === robot)?.to ?? positions[robot];
  const gap = (p, q) => (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2;
  return positions
    .flatMap((p, i) => positions.map((q, j) => [gap(p, q), gap(p, goal(j)), gap(goal(i), goal(j))].join()))
    .sort();
}

/** Plays a counterexample through the round loop, and sees that it fails as it says. */
export async function confirm(options, counterexample) {
  const { start, rounds, cycle, crashes = [] } = counterexample;
  const robogram = robogramFromSource(subjectOf(options).source);
  const events = [];
  await recordCounterexample(counterexample, subjectOf(options), (event) => events.push(event));
  const { header } = await replayEvents(events.values(), { robogram });
  expect(events.at(-1).cycle).toEqual(cycle);

  const demon = scriptedDemon(rounds.map((choice) => ({ placed: [], ...choice })));
  const execution = new Execution({
    fleet: directFleet({ robots: start, robogram }),
    demon,
    departures: header.departures,
  });
  await execution.open();
  const scenes = [execution.scene];
  while (scenes.length <= rounds.length && (await execution.step())) scenes.push(execution.scene);
  if (!cycle) return expect(scenes.at(-1)).toMatchObject({ analysis: { bivalent: true }, pending: [] });
  expect(outline(scenes[cycle.to])).toEqual(outline(scenes[cycle.from - 1]));
  const served = rounds.slice(cycle.from - 1).flatMap(({ activated }) => activated);
  expect(new Set([...served, ...crashes.map(([robot]) => robot)]).size).toBe(start.length);
  expect(crashes.length).toBeLessThanOrEqual(options.mostCrashes ?? 0);
}

/** Expects the checker and the plain search to agree, and gives the checker's report. */
export async function compareWithPlainSearch(options) {
  const report = await check(options);
  const { outcome, counterexample, mostMovingRounds } = report;
  const found = counterexample
    ? { outcome, rounds: counterexample.rounds.length }
    : { outcome, mostMovingRounds };
  expect(plainSearch(robogramFromSource(subjectOf(options).source), options)).toMatchObject(found);
  if (counterexample) await confirm(options, counterexample);
  return report;
}

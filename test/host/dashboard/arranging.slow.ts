import { expect, test, vi } from 'vitest';
import { loadExample } from '../../../host/files/layout/index.js';
import { parseTrace } from '../../../host/files/trace/read.js';
import { replayEvents } from '../../../host/files/trace/replay.js';
import { STEPPER } from '../../support/real-boards.js';
import { boardsIn, dashboardOf, pageOf, realDashboardOf } from './support.js';

const PATIENT = { timeout: 90_000 };

const isReady = (page) => page.until(() => page.state.stage === 'ready' && !page.state.isInRound);
const savedRun = async (page) => replayEvents(parseTrace(await page.post('/save?format=jsonl'), 'saved'));

/** Steppers that the dashboard takes for real ones, so it may never make them anew. Their time runs at `clock.speed`. */
async function asReal(layout, flags) {
  const boards = await boardsIn('line', STEPPER);
  const { world, clock } = boards;
  const opened = vi.spyOn(boards.env, 'openBoards');
  const dashboard = await realDashboardOf(boards, layout, flags);
  const [page, { session }] = [await pageOf(dashboard), dashboard];
  clock.speed = 1;
  return { page, session, opened, clock, world, isPowered: () => world.bodies.some((body) => body.powered) };
}

test('real robots wait for Arrange, stop on the way, go on, and stand on the dragged places', async () => {
  const layout = loadExample('scalene');
  const { page, session, opened, clock, world, isPowered } = await asReal('scalene', { demon: 'fsync' });
  expect(page.state).toMatchObject({ stage: 'ready', places: layout.robots, isPlaying: false });
  await page.send({ type: 'place', robot: 0, at: [9000, 300] });
  expect(await page.send({ type: 'arrange' })).toMatch(/table/);
  await page.send({ type: 'place', robot: 0, at: [300, 300] });
  const { places } = page.state;

  await page.send({ type: 'arrange' });
  await vi.waitUntil(isPowered, PATIENT);
  await session.runs.current.abandon();
  await vi.waitUntil(() => !isPowered(), PATIENT);
  expect(session.state).toMatchObject({ stage: 'arranging', isStopped: true, isPlaying: false });
  clock.speed = Infinity;
  await page.send({ type: 'speed', speed: 16 });
  await page.send({ type: 'play' });
  await isReady(page);
  expect(page.recording.header.robots.toSorted()).toEqual(places.toSorted());
  expect(page.state.isPlaying).toBe(false);

  await page.send({ type: 'play' });
  await page.until(() => page.recording.end);
  expect(await savedRun(page)).toMatchObject({ outcome: 'gathered' });
  expect(opened).toHaveBeenCalledTimes(1);
  expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
});

test('a tour begun in the middle of a move goes from phase to phase on the same robots, until it is stopped', async () => {
  const { page, session, opened, clock, world, isPowered } = await asReal(undefined, { demon: 'fsync' });
  await page.send({ type: 'play' });
  await vi.waitUntil(isPowered, PATIENT);
  await page.send({ type: 'tour', isOn: true });
  await page.send({ type: 'speed', speed: 16 });
  clock.speed = 32;
  const gathered = new Set();
  await page.until(() => {
    if (page.recording.end?.outcome === 'gathered') gathered.add(page.recording.snapshots[0].analysis.phase);
    return gathered.size === 3 && page.state.stage === 'arranging';
  });
  expect([...gathered]).toEqual(['Maj', 'Dc', 'Dd']);
  await page.send({ type: 'stop' });
  await vi.waitUntil(() => !isPowered(), PATIENT);
  expect(session.state).toMatchObject({ isTouring: true, isPlaying: false });
  expect(opened).toHaveBeenCalledTimes(1);
  expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
});

test('the tour of point robots comes round to its first phase', async () => {
  const page = await pageOf(await dashboardOf('line', { fleet: 'ideal', demon: 'fsync' }));
  await page.send({ type: 'speed', speed: 16 });
  await page.send({ type: 'tour', isOn: true });
  const sources = [];
  await page.until(() => {
    if (sources.at(-1) !== page.state.source) sources.push(page.state.source);
    return sources.length === 7;
  });
  expect(sources).toEqual(['Maj', 'Dc', 'Dd', 'Ec', 'Ic', 'Sc', 'Maj']);
});

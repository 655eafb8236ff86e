import { expect, test, vi } from 'vitest';
import { rigFor } from '../../../host/dashboard/rigs.js';
import { startDashboard } from '../../../host/dashboard/server.js';
import { loadExample } from '../../../host/files/layout/index.js';
import { parseTrace } from '../../../host/files/trace/read.js';
import { replayEvents } from '../../../host/files/trace/replay.js';
import { closedAfterTest, dashboardOf, pageOf } from './support.js';

const PATIENT = { timeout: 90_000 };
const BODIES = { kind: 'virtual', bodies: { tracking: { source: 'simulated' } } };

const isReady = (page) => page.until(() => page.state.stage === 'ready' && !page.state.isInRound);
const savedRun = async (page) => replayEvents(parseTrace(await page.post('/save?format=jsonl'), 'saved'));

/** Simulated bodies that the session takes for real ones, so it may never make them anew. */
async function asReal(options = {}) {
  const rig = vi.fn(() => rigFor({ fleet: BODIES }, loadExample('line'), 1));
  const dashboard = closedAfterTest(await startDashboard({ fleet: 'ble', isReal: true, rig, ...options }));
  const page = await pageOf(dashboard);
  const { session } = dashboard;
  const { world } = session.run.fleet;
  return { page, session, rig, world, isPowered: () => world.bodies.some((body) => body.powered) };
}

test('real robots wait for Arrange, stop on the way, go on, and stand on the dragged places', async () => {
  const layout = loadExample('scalene');
  const { page, session, rig, world, isPowered } = await asReal({
    layout,
    source: 'scalene',
    demon: 'fsync',
  });
  expect(page.state).toMatchObject({ stage: 'ready', places: layout.robots, isPlaying: false });
  await page.send({ type: 'place', robot: 0, at: [9000, 300] });
  expect(await page.send({ type: 'arrange' })).toMatch(/table/);
  await page.send({ type: 'place', robot: 0, at: [300, 300] });
  const { places } = page.state;

  await page.send({ type: 'arrange' });
  await vi.waitUntil(isPowered, PATIENT);
  await session.abandon();
  await vi.waitUntil(() => !isPowered(), PATIENT);
  expect(session.state).toMatchObject({ stage: 'arranging', isStopped: true, isPlaying: false });
  await page.send({ type: 'speed', speed: 16 });
  await page.send({ type: 'play' });
  await isReady(page);
  expect(page.recording.header.robots.toSorted()).toEqual(places.toSorted());
  expect(page.state.isPlaying).toBe(false);

  await page.send({ type: 'play' });
  await page.until(() => page.recording.end);
  expect(await savedRun(page)).toMatchObject({ outcome: 'gathered' });
  expect(rig).toHaveBeenCalledTimes(1);
  expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
});

test('a tour begun in the middle of a move goes from phase to phase on the same robots, until it is stopped', async () => {
  const { page, session, rig, world, isPowered } = await asReal({ demon: 'fsync' });
  await page.send({ type: 'play' });
  await vi.waitUntil(isPowered, PATIENT);
  await page.send({ type: 'tour', isOn: true });
  await page.send({ type: 'speed', speed: 16 });
  const gathered = new Set();
  await page.until(() => {
    if (page.recording.end?.outcome === 'gathered') gathered.add(page.recording.snapshots[0].analysis.phase);
    return gathered.size === 3 && page.state.stage === 'arranging';
  });
  expect([...gathered]).toEqual(['Maj', 'Dc', 'Dd']);
  await page.send({ type: 'stop' });
  await vi.waitUntil(() => !isPowered(), PATIENT);
  expect(session.state).toMatchObject({ isTouring: true, isPlaying: false });
  expect(rig).toHaveBeenCalledTimes(1);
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

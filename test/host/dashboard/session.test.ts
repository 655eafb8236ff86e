import { expect, test, vi } from 'vitest';
import { HardwareError } from '../../../host/system/errors.js';
import { parseTrace } from '../../../host/files/trace/read.js';
import { replayEvents } from '../../../host/files/trace/replay.js';
import { boardsIn, dashboardOf, MINIMAL_TRACE, pageOf, realDashboardOf, traceOf } from './support.js';

const PATIENT = { timeout: 90_000 };

async function gather(page) {
  await page.send({ type: 'speed', speed: 16 });
  await page.send({ type: 'play' });
  await page.until(() => page.recording.end);
}

async function stepOnce(page) {
  const snapshots = page.recording.snapshots.length;
  await page.send({ type: 'step' });
  await page.until(() => page.recording.snapshots.length > snapshots && !page.state.isInRound);
}

const savedRun = async (page) => replayEvents(parseTrace(await page.post('/save?format=jsonl'), 'saved'));

test('edits before the first round change the layout, which can be saved', async () => {
  const page = await pageOf(await dashboardOf('line'));
  await page.send({ type: 'place', robot: 0, at: [10.4, 19.6] });
  await page.send({ type: 'add', at: [5, 900] });
  await page.send({ type: 'remove', robot: 1 });
  expect(page.state).toMatchObject({ stage: 'ready', source: 'line, edited' });
  expect(await page.post('/save?format=csv')).toBe('name,x,y\nAda,10,20\nCy,1250,500\nr3,5,900\n');
});

test('edits survive a look at another layout, and are undone one by one', async () => {
  const page = await pageOf(await dashboardOf('line', { fleet: 'ideal' }));
  const start = () => page.recording.header.robots;
  const original = start();
  await page.send({ type: 'place', robot: 0, at: [10, 20] });
  await page.send({ type: 'add', at: [5, 900] });
  await page.send({ type: 'restart', example: 'Gd' });
  expect(page.recording.snapshots[0].analysis.phase).toBe('Gd');
  await page.send({ type: 'restart', example: 'line, edited' });
  expect(start()).toEqual([[10, 20], ...original.slice(1), [5, 900]]);
  await page.send({ type: 'undo' });
  expect(start()).toEqual([[10, 20], ...original.slice(1)]);
  await page.send({ type: 'undo' });
  expect(start()).toEqual(original);
  expect(page.state).toMatchObject({ source: 'line', kept: [], canUndo: false });
});

test('a phase that needs a new fleet is drawn for its table, even after a layout that could not start', async () => {
  const page = await pageOf(await dashboardOf('Sc', { robots: 3, bodies: true, table: [700, 500] }));
  for (const example of ['Gd', 'ring', 'Ic']) {
    await page.send({ type: 'restart', example });
    if (example === 'ring') continue;
    expect(page.recording.snapshots[0].analysis.phase).toBe(example);
    expect(page.recording.snapshots[0].positions.filter(([x, y]) => x > 665 || y > 465)).toEqual([]);
  }
});

test('the demon goes back a round and chooses differently, and the trace has only the new rounds', async () => {
  const page = await pageOf(await dashboardOf('square', { fleet: 'ideal', demon: 'you' }));
  const activate = async (robots, snapshot, snapshots) => {
    expect(await page.send({ type: 'activate', robots, snapshot })).toBeUndefined();
    await page.until(() => page.recording.snapshots.length === snapshots && !page.state.isInRound);
  };
  await activate([0], undefined, 2);
  await activate([1], undefined, 3);
  await activate([2], undefined, 4);
  await activate([1, 2, 3], 1, 3);
  expect(page.recording.snapshots.map(({ played }) => played?.activated)).toEqual([
    [0],
    [1, 2, 3],
    undefined,
  ]);
  expect(await savedRun(page)).toMatchObject({ outcome: 'stopped', rounds: 2 });
  expect(await page.send({ type: 'activate', robots: [0], snapshot: 9 })).toMatch(/not come to round 10/);
});

test('edits during a run are recorded, the robots gather again, and the saved trace replays', async () => {
  const dashboard = await dashboardOf('square', { demon: 'fsync' });
  const page = await pageOf(dashboard);
  await gather(page);
  await page.send({ type: 'place', robot: 0, at: [0, 0] });
  await page.send({ type: 'add', at: [70, 30] });
  await page.send({ type: 'remove', robot: 1 });
  await page.until(() => !page.recording.end);
  expect(page.recording.snapshots[1]).toMatchObject({
    changes: [{ type: 'disturbance' }, { type: 'joined' }, { type: 'dropped' }],
    removed: [1],
    analysis: { phase: 'Maj', measure: [0, 2] },
  });
  await gather(page);
  expect(await savedRun(page)).toMatchObject({ outcome: 'gathered', rounds: 2 });
  expect((await pageOf(dashboard)).recording).toEqual(page.recording);
});

test('an edit that no run could go on from is refused, and changes nothing', async () => {
  const page = await pageOf(await dashboardOf('scalene', { demon: 'round-robin' }));
  await stepOnce(page);
  expect(await page.send({ type: 'remove', robot: 0 })).toMatch(/at least 3/);
  expect(await page.send({ type: 'place', robot: 0, at: [90_000, 0] })).toMatch(/too wide/);
  expect(await page.send({ type: 'place', robot: 7, at: [0, 0] })).toMatch(/not on the table/);
  expect(page.recording.snapshots[1].changes).toEqual([]);
});

test('a bivalent layout is shown and cannot be played until it is changed', async () => {
  const page = await pageOf(await dashboardOf('line'));
  await page.post('/open?name=tie.csv', 'x,y\n0,0\n0,0\n90,0\n90,0\n');
  await page.until(() => page.state.stage === 'refused');
  expect(page.recording.snapshots[0].analysis.bivalent).toBe(true);
  expect(await page.send({ type: 'play' })).toBeDefined();
  await page.send({ type: 'remove', robot: 0 });
  expect(page.state.stage).toBe('ready');
});

test('a tiny layout that is opened is scaled to the table, where rounding would merge its robots', async () => {
  const page = await pageOf(await dashboardOf('line'));
  const { notes } = await page.post('/open?name=unit.csv', 'x,y\n0.1,0.1\n0.3,0.2\n0.9,0.15\n');
  expect(notes).toEqual([expect.stringContaining('scaled by 1600')]);
  await page.until(() => page.recording.names.length === 3);
  expect(new Set(page.recording.snapshots[0].positions.map(String)).size).toBe(3);
});

test('a burst of restarts leaves the last choice running', async () => {
  const page = await pageOf(await dashboardOf('line'));
  await Promise.all(['ring', 'crowd', 'square'].map((example) => page.send({ type: 'restart', example })));
  await page.until(() => page.state.stage === 'ready');
  expect(page.recording.names).toHaveLength(4);
  expect(page.state.robots.map(({ link }) => link)).toEqual(Array(4).fill('connected'));
});

test('a body that is moved between rounds is shown where it was put', async () => {
  const page = await pageOf(await dashboardOf('line', { bodies: true, demon: 'you' }));
  await page.send({ type: 'activate', robots: [1] });
  await page.until(() => page.recording.snapshots.length === 2 && !page.state.isInRound);
  expect(await page.send({ type: 'place', robot: 0, at: [740, 500] })).toMatch(/Bo/);
  await page.send({ type: 'place', robot: 0, at: [300, 200] });
  expect(page.recording.samples.at(-1).poses[0].slice(0, 2)).toEqual([300, 200]);
});

test('real robots cannot be edited, and a push is seen while they wait', async () => {
  const dashboard = await realDashboardOf(await boardsIn('line'));
  const page = await pageOf(dashboard);
  expect(await page.send({ type: 'place', robot: 0, at: [0, 0] })).toMatch(/cannot be moved/);
  expect(await page.send({ type: 'restart', example: 'ring' })).toMatch(/has 8 robots/);
  dashboard.session.runs.current.fleet.disturb(0, [5, 5], 'pushed');
  await page.until(() => page.recording.snapshots[0].changes.length > 0);
  expect(page.recording.snapshots[0].positions[0]).toEqual([5, 5]);
});

test('a fleet that fails says why, and can be started again', async () => {
  const boards = await boardsIn('line');
  const open = vi.spyOn(boards.env, 'openBoards');
  const page = await pageOf(await realDashboardOf(boards));
  open.mockRejectedValueOnce(new HardwareError({ text: 'Bo is out of date.', cause: 'other-protocol' }));
  await page.send({ type: 'restart' });
  expect(page.state).toMatchObject({
    stage: 'over',
    message: expect.stringMatching(/^Bo is out of date\. Quit the dashboard/),
  });
  await page.send({ type: 'restart' });
  expect(page.state.stage).toBe('ready');
  expect(open).toHaveBeenCalledTimes(3);
});

async function drivingFleet(socketOptions) {
  const dashboard = await dashboardOf('line', { bodies: true, drive: 'stepper', demon: 'fsync' });
  const page = await pageOf(dashboard, socketOptions);
  const run = dashboard.session.runs.current;
  const isPowered = () => run.fleet.world.bodies.some((body) => body.powered);
  await page.send({ type: 'speed', speed: 0.5 });
  await page.send({ type: 'play' });
  await vi.waitUntil(isPowered, PATIENT);
  const stopped = () =>
    vi.waitUntil(() => run.state.isStopped && !run.state.isInRound && !isPowered(), PATIENT);
  return { dashboard, page, run, stopped };
}

test('Stop halts the motors in the middle of a move, and Play goes on from there', async () => {
  const { page, run, stopped } = await drivingFleet();
  await page.send({ type: 'stop' });
  await stopped();
  expect(run.fleet.world.poses()[0][0]).toBeLessThan(600);
  expect(run.log.recording.snapshots[1].changes).toMatchObject([
    { type: 'disturbance', robot: 0, cause: 'stopped on its way' },
    { type: 'disturbance', robot: 2 },
  ]);
  await gather(page);
  expect(await savedRun(page)).toMatchObject({ outcome: 'gathered' });
});

test('the motors stop when the last page goes, and not before', async () => {
  const { dashboard, page, stopped } = await drivingFleet();
  const second = await pageOf(dashboard);
  page.socket.close();
  const samples = second.recording.samples.length;
  await second.until(() => second.recording.samples.length > samples + 2 || second.recording.end);
  expect(second.state).toMatchObject({ stage: 'ready', isPlaying: true });
  second.socket.close();
  await stopped();
});

test('a page that falls silent counts as gone', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  try {
    const { run, stopped } = await drivingFleet({ autoPong: false });
    vi.advanceTimersByTime(5000);
    await stopped();
    expect(run.state).toMatchObject({ stage: 'ready', isPlaying: false });
  } finally {
    vi.useRealTimers();
  }
});

test('a trace that replay does not confirm opens with the doubt, and a damaged one names its line', async () => {
  const page = await pageOf(await dashboardOf('line', { fleet: 'ideal' }));
  const open = (text) => page.post('/open?name=run.txt', text);
  expect((await open(MINIMAL_TRACE)).recording.doubt).toBeUndefined();
  expect((await open(Buffer.from(`\ufeff${MINIMAL_TRACE}`, 'utf16le'))).recording.snapshots).toHaveLength(3);
  expect((await open(MINIMAL_TRACE.replace('"Sc"', '"Dc"'))).recording.doubt).toMatch(/Round 1 .* Dc/);
  expect(await open(MINIMAL_TRACE.replace('[1]', '[9]'))).toMatch(/run.txt, line 2: there is no robot 9/);
});

test('under ASYNC a destination stays pending from the look to the move', async () => {
  const page = await pageOf(await dashboardOf('line', { fleet: 'ideal' }));
  const { recording } = await page.post(
    '/open?name=a.jsonl',
    await traceOf('line', { departures: { async: true } }),
  );
  const goal = { robot: 0, to: [750, 500] };
  expect(recording.snapshots[0].played).toMatchObject({ chosen: [goal], moves: [] });
  expect(recording.snapshots[3]).toMatchObject({ pending: [goal, { robot: 2 }], played: { moves: [goal] } });
  expect(recording.snapshots[4].pending).toMatchObject([{ robot: 2 }]);
});

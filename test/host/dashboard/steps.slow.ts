// A run's steps, repeated on a new fleet, give the same run.
import { expect, onTestFinished, test, vi } from 'vitest';
import { Session } from '../../../host/dashboard/session.js';
import { shownRunOf } from '../../../host/dashboard/page/web/shown-run.js';
import { hashOf, runIn, specOf } from '../../../host/dashboard/page/web/spec-link.js';
import { randomInt, seededRandom } from '../../../host/model/random.js';
import { planRun } from '../../../host/run/plan.js';

const until = (isSo) => vi.waitUntil(isSo, { timeout: 90_000, interval: 5 });

async function sessionAt(hash) {
  const [run, env] = [runIn({ search: '', hash }), { fixes: {} }];
  const options = { source: run.layout, steps: run.steps };
  const session = new Session(await planRun(specOf(run), env), env, options, () => {});
  onTestFinished(() => session.runs.close());
  await session.obey({ type: 'speed', speed: 16 });
  await until(() => session.state.stage !== 'opening');
  return session;
}

const recordingOf = (session) => session.runs.current.log.recording;
const isAtRest = ({ state }) => state.stage === 'ready' && !state.isInRound;

async function stepOnce(session, command = { type: 'step' }) {
  const { length } = recordingOf(session).snapshots;
  await session.obey(command);
  await until(() => recordingOf(session).snapshots.length > length && isAtRest(session));
}

const tablesOf = (session) =>
  recordingOf(session).snapshots.map(({ positions, dropped, pending, played }) => ({
    positions,
    dropped,
    pending,
    activated: played?.activated,
  }));

/** Opens the session's link, and plays the rounds that the link leaves to the seed. */
async function expectSameElsewhere(session) {
  const run = shownRunOf(session);
  expect(run.isPartial).toBe(false);
  const other = await sessionAt(hashOf(run));
  expect(recordingOf(other).notes.filter(({ text }) => /cannot be repeated/.test(text))).toEqual([]);
  while (tablesOf(other).length < tablesOf(session).length) await stepOnce(other);
  expect(tablesOf(other)).toEqual(tablesOf(session));
}

test.for(
  ['random', 'round-robin', 'adversary', 'you'].flatMap((demon) => [
    [demon, 0],
    [demon, 1],
  ]),
)(
  'after any mix of rounds, edits and undos under %s with async=%i, the link gives the same run',
  async ([demon, async]) => {
    const session = await sessionAt(`#layout=random&seed=3&demon=${demon}&async=${async}`);
    const random = seededRandom(async, demon);
    for (let turn = 0; turn < 14; turn++) {
      const { positions, dropped } = recordingOf(session).snapshots.at(-1);
      const present = [...positions.keys()].filter((robot) => !dropped.includes(robot));
      const robot = present[randomInt(random, 0, present.length - 1)];
      const at = [randomInt(random, -200, 1500), randomInt(random, 0, 1000)];
      const edits = [
        { type: 'place', robot, at },
        { type: 'add', at },
        { type: 'remove', robot },
        { type: 'push' },
        { type: 'undo' },
      ];
      if (turn % 2 === 1) await session.answer(edits[randomInt(random, 0, edits.length - 1)]);
      else if (!recordingOf(session).end)
        await stepOnce(session, demon === 'you' ? { type: 'activate', robots: [robot] } : undefined);
      await until(() => isAtRest(session));
    }
    expect(shownRunOf(session).steps.length).toBeGreaterThan(1);
    await expectSameElsewhere(session);
  },
);

test('a body that is put in the way of others in the middle of a round is put there again by the link', async () => {
  const session = await sessionAt('#layout=square&demon=fsync&bodies=1');
  await session.obey({ type: 'speed', speed: 0.5 });
  await session.obey({ type: 'step' });
  await until(() => recordingOf(session).snapshots[0].played);
  await session.obey({ type: 'place', robot: 0, at: [780, 520] });
  await session.obey({ type: 'speed', speed: 16 });
  await until(() => isAtRest(session));
  expect(recordingOf(session).snapshots[1].changes).toMatchObject([{ robot: 0, at: [780, 520] }]);
  await stepOnce(session);
  await expectSameElsewhere(session);
});

test('the demon who goes back keeps the earlier rounds and edits', async () => {
  const session = await sessionAt('#layout=square&demon=you&steps=a0_m1.1000.300_a1_a2');
  const before = tablesOf(session);
  await session.obey({ type: 'activate', robots: [3], snapshot: 2 });
  await until(() => isAtRest(session) && tablesOf(session).length === 4);
  expect(tablesOf(session).slice(0, 2)).toEqual(before.slice(0, 2));
  expect(hashOf(shownRunOf(session))).toContain('steps=a0_m1.1000.300_a1_a3');
});

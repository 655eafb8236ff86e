import { expect, onTestFinished, test } from 'vitest';
import { decodeAnswer, decodeCell, encodeCell, encodeView } from '../../../../shared/wire/messages.js';
import { LOOK, MOVE, REPORT } from '../../../../shared/wire/protocol.js';
import { VirtualBoard } from '../../../../host/simulator/board/virtual/board.js';
import { RobotLink } from '../../../../host/radio/link/link.js';
import { LinkPool } from '../../../../host/radio/link/pool.js';
import { seededRandom } from '../../../../host/model/random.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { sleep } from '../../../../host/system/clock.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { uniformView } from '../../../support/views.js';
import { flashedFiles, KEY } from '../../../support/wired-board.js';

const PATIENCE_MS = 15_000;

/** Runs `body` in virtual time, with a link to each of some boards. */
async function withLinks(
  { count = 1, maxLinks = count, faults = {}, files = flashedFiles(), seed = 1 },
  body,
) {
  const clock = new VirtualClock();
  const random = seededRandom(seed);
  const boards = Array.from({ length: count }, () => new VirtualBoard({ clock, random, files }));
  const radio = new SimulatedRadio(boards, { clock, random, faults, maxLinks });
  const pool = new LinkPool(maxLinks, clock);
  const options = { radio, clock, pool, key: KEY, retryMs: 30, patienceMs: PATIENCE_MS };
  const links = boards.map((_, robot) => new RobotLink(String(robot), options));
  const events = [];
  links[0].onEvent((event) => events.push(event));
  onTestFinished(() => radio.close());
  await Promise.all(boards.map((board) => board.powerOn()));
  await clock.drive(body({ clock, boards, radio, links, link: links[0], events }));
}

const reasonOf = (promise) =>
  promise.then(
    () => 'done',
    (error) => error.reason,
  );

test('through loss, repeats, delays and disconnects, each request runs once and in order', () => {
  const faults = { loss: 0.3, duplicate: 0.3, late: 0.3, disconnect: 0.01 };
  const robogramCode = 'var runs=0;function gatherR2(xs,ys){return [++runs,xs[63]+ys[63],1]}';
  return withLinks({ faults, files: flashedFiles({ robogramCode }) }, async ({ link, events }) => {
    const random = seededRandom(3);
    const views = Array.from({ length: 40 }, () => uniformView(random, 64));
    const replies = await Promise.all(views.map((view) => link.request(LOOK, encodeView(view))));
    expect(replies.map(decodeAnswer)).toEqual(views.map(({ xs, ys }, i) => [i + 1, xs[63] + ys[63], 1]));
    expect(events.filter((event) => event === 'reconnected').length).toBeGreaterThan(10);
  });
});

test('a request that meets a rebooted board is rejected, not run on its blank state', () =>
  withLinks({}, async ({ link, radio, boards, events }) => {
    await link.request(REPORT);
    radio.reboot(boards[0]);
    expect(await reasonOf(link.request(MOVE, encodeCell([5, 5])))).toBe('rebooted');
    expect(decodeCell(await link.request(REPORT))).toEqual([0, 0]);
    expect({ events, reboots: link.reboots }).toEqual({ events: ['lost', 'rebooted'], reboots: 1 });
  }));

test('a silent board fails the request at the deadline, and can be reached again later', () =>
  withLinks({}, async ({ link, radio, clock }) => {
    radio.cut(0);
    await expect(link.request(REPORT)).rejects.toThrow('it does not answer (it is not advertising)');
    expect(await reasonOf(link.hold())).toBe('silent');
    expect(clock.nowMs()).toBe(2 * PATIENCE_MS);
    radio.restore(0);
    expect(await reasonOf(link.request(REPORT))).toBe('done');
  }));

test('a link that connects and fails for ever does not hang a request', () =>
  withLinks({}, async ({ link, radio, clock }) => {
    await link.request(REPORT);
    const flap = () => {
      radio.cut(0);
      radio.restore(0);
    };
    link.onEvent((event) => event === 'reconnected' && flap());
    flap();
    expect(await reasonOf(link.request(REPORT))).toBe('silent');
    expect(clock.nowMs()).toBeGreaterThan(2 * PATIENCE_MS);
  }));

test('a stop overtakes a request, whose late packet then does nothing', () =>
  withLinks({}, async ({ link, radio, clock }) => {
    await link.request(REPORT);
    radio.faults = { late: 1 };
    const moves = [1, 2].map((x) => reasonOf(link.request(MOVE, encodeCell([x, 0]))));
    radio.faults = {};
    await Promise.all([link.stop(), link.stop()]);
    expect(await Promise.all(moves)).toEqual(['interrupted', 'interrupted']);
    await sleep(clock, 1000);
    expect(decodeCell(await link.request(REPORT))).toEqual([0, 0]);
  }));

test('a stop that gets no reply hangs up within a second', () =>
  withLinks({}, async ({ link, radio, clock }) => {
    await link.request(REPORT);
    radio.faults = { loss: 1 };
    const startMs = clock.nowMs();
    await link.stop();
    expect({ tookMs: clock.nowMs() - startMs, connected: link.connected }).toEqual({
      tookMs: 1000,
      connected: false,
    });
  }));

test('robots take turns on few links, and a held one keeps its own and is redialled', () =>
  withLinks({ count: 6, maxLinks: 2 }, async ({ link, links, radio, clock, events }) => {
    const release = await link.hold();
    await Promise.all(links.map((each) => each.request(REPORT)));
    expect(links.map(({ connected }) => connected)).toEqual([true, false, false, false, false, true]);
    radio.cut(0);
    radio.restore(0);
    await sleep(clock, 5000);
    expect(events).toEqual(['lost', 'reconnected']);

    await links[1].hold();
    const waiting = reasonOf(links[2].hold());
    // Waiting for the pool is not silence.
    await sleep(clock, 3 * PATIENCE_MS);
    release();
    expect(await waiting).toBe('done');
    expect(link.connected).toBe(false);
  }));

test.each([
  ['another key', () => flashedFiles({ key: '00'.repeat(32) }), 'refused'],
  ['no firmware', () => ({}), 'version'],
])('a board with %s is told apart at once', (_, files, reason) =>
  withLinks({ files: files() }, async ({ link, clock }) => {
    expect(await reasonOf(link.request(REPORT))).toBe(reason);
    expect(clock.nowMs()).toBeLessThan(1000);
  }),
);

test('a board that is called before its firmware has started is called again', () =>
  withLinks({}, async ({ link, boards: [board], clock }) => {
    for (const bootMs of [100, 6000]) {
      board.powerOff();
      await board.powerOn({ buttonHeld: true });
      clock.after(bootMs, () => {
        board.powerOff();
        void board.powerOn();
      });
      expect(await reasonOf(link.request(REPORT))).toBe(link.reboots ? 'rebooted' : 'done');
    }
  }));

test('a request that the firmware lacks is a fault with its text', () =>
  withLinks({ faults: { loss: 0.5, late: 0.5 } }, async ({ link }) => {
    await expect(link.request(0x3f)).rejects.toThrow('Error: this firmware has no message 63');
    expect(await reasonOf(link.request(REPORT))).toBe('done');
  }));

test('closing in the middle of connecting frees the board and rejects what waits', () =>
  withLinks({}, async ({ link, boards, clock }) => {
    const pending = reasonOf(link.request(REPORT));
    await sleep(clock, 10);
    await link.close();
    expect([await pending, await reasonOf(link.request(REPORT))]).toEqual(['closed', 'closed']);
    expect(boards[0].accept({ notify() {}, dropped() {} })).toBeDefined();
  }));

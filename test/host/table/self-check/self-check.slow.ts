import { describe, expect, test } from 'vitest';
import { DRIVE_KINDS } from '../../../../host/files/config/drives.js';
import { seededRandom } from '../../../../host/model/random.js';
import { CLEAN, noticesOf } from '../../../support/table.js';
import { FAULTS, runWith } from './faults.js';

const SEEDS = Array.from({ length: 10 }, (_, i) => i + 1);
/** Kits are too wide for the layouts, so they start at random. */
const isKit = (drive) => ['maqueen', 'cutebot'].includes(drive);

describe.each(FAULTS)('%s', (kind, layout, check) => {
  test.each([
    ['at the start', () => 0],
    ['on the way', (seed) => 300 * seed],
  ])('is found %s, over ten seeds', async (_, atMsOf) => {
    for (const seed of SEEDS) {
      const drive = ['dc', 'servo', 'dc', 'pwm-dir', 'stepper'][seed % 5];
      check(await runWith(layout, [[kind, atMsOf(seed)]], { seed, drive }));
    }
  });

  test.each(DRIVE_KINDS.filter(isKit))('is found on a %s', async (drive) =>
    check(await runWith(4, [[kind, 0]], { drive })),
  );
});

test('a tired Cutebot, which stands still below half its speed, arrives and is never taken for stalled', async () => {
  const [, , check] = FAULTS.find(([kind]) => kind === 'weak');
  for (const seed of SEEDS)
    check(await runWith('longTrip', [['weak', seed % 2 ? 0 : 200 * seed]], { seed, drive: 'cutebot' }));
});

test('a power supply is named within 20 s of its first reset', async () => {
  let droppedAtMs;
  const prepare = ({ boards }) => {
    const drop = boards.drop.bind(boards);
    boards.drop = (...args) => ((droppedAtMs = boards.nowMs()), drop(...args));
  };
  const run = await runWith('longTrip', [['brownout', 2000]], { prepare });
  const resets = run.events.filter(({ event }) => event === 'rebooted');
  expect(resets).toHaveLength(3);
  expect(droppedAtMs - resets[0].timeMs).toBeLessThan(20_000);
});

test.each([0.85, 0.8])('eight robots on %f of their volts all gather, and each has a note', async (share) => {
  for (const seed of SEEDS.slice(0, 3)) {
    const prepare = ({ world }) => world.bodies.forEach((body) => body.supply(share));
    const run = await runWith(8, [], { seed, prepare });
    expect(run).toMatchObject({ ...CLEAN, changes: [] });
    expect(new Set(noticesOf(run).map((text) => /^(r\d) is slow/.exec(text)[1])).size).toBe(8);
  }
});

test('robots gather on a tight table with their discs shuffled and turned every way', async () => {
  for (const seed of SEEDS.slice(0, 5)) {
    const random = seededRandom(seed, 'discs');
    const prepare = ({ simulation: { markers } }) => {
      markers.push(...markers.splice(0, seed));
      for (const marker of markers) marker.turnRad = 2 * Math.PI * random();
    };
    const run = await runWith('huddle', [], { seed, prepare, table: [450, 400] });
    expect(run).toMatchObject({ ...CLEAN, changes: [] });
  }
});

test('three faults at once are each found', async () => {
  const run = await runWith(
    6,
    [
      ['swap', 0],
      ['reversed', 0],
      ['turn', 0, 'r1'],
      ['weak', 0, 'r1'],
    ],
    { trackerLag: 300 },
  );
  expect(run).toMatchObject({ ...CLEAN, changes: [{ robot: 0, cause: expect.stringMatching(/reversed/) }] });
  expect(noticesOf(run).join(' ')).toMatch(/on r1 is turned half round.*r1 is slow/);
});

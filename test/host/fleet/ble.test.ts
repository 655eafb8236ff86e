import { expect, test } from 'vitest';
import { InputError } from '../../../host/system/errors.js';
import { complaintOf, fleetOfFlags } from '../../support/fleet.js';
import { configOf, realBoards, startOf } from '../../support/real-boards.js';
import { layoutOf, play } from '../simulator/runs.js';

const NAMES = ['ada', 'bo', 'cy'];
const STARTS = [200, 600, 1100].map((x) => [x, x / 4]);

const configWith = (defaults) =>
  configOf(
    NAMES.map((name, i) => ({ name, start: startOf(STARTS[i]) })),
    defaults,
  );

/** The fleet of `config`, on boards that were flashed with `flashed`. */
async function fleetOf(config, { flashed = config, ...options } = {}) {
  return fleetOfFlags({ ...options, fleet: 'ble' }, (await realBoards(config, { flashed })).env);
}

async function noticesOf(fleet) {
  const notices = [];
  await fleet.open(({ text }) => notices.push(text)).finally(() => fleet.close());
  return notices;
}

test("a layout's rows go to the boards by name, or else in order, and must be as many", async () => {
  const robots = [1, 2, 4].map((x) => [x, 0]);
  const startWith = async (layout) =>
    (await play(await fleetOf(configWith({}), { layout }))).ofType('header')[0];
  expect(await startWith(layoutOf(robots))).toMatchObject({ names: NAMES, robots });
  expect(await startWith({ ...layoutOf(robots), names: NAMES.toReversed() })).toMatchObject({
    names: NAMES,
    robots: robots.toReversed(),
  });
  await expect(startWith(layoutOf([...robots, [9, 9]]))).rejects.toThrow(InputError);
});

test('boards that run another robogram than the one asked for get a notice', async () => {
  expect(await noticesOf(await fleetOf(configWith({})))).toEqual([]);
  expect(await noticesOf(await fleetOf(configWith({}), { robogramCode: 'function gatherR2(){}' }))).toEqual([
    expect.stringMatching(/ada, bo, cy\. Run gatherbot flash with the same --robogram/),
  ]);
});

test('robots with motors do not run on a calibration that was never flashed', async () => {
  const servos = { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } };
  const calibrated = configWith({ ...servos, calibration: { trackMm: 61 } });
  const fleet = await fleetOf(calibrated, { flashed: configWith(servos) });
  expect(await complaintOf(() => noticesOf(fleet))).toMatch(/ada, bo, cy\. Run gatherbot flash\./);
});

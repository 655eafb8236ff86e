import { expect, test } from 'vitest';
import { VirtualBoard } from '../../../host/simulator/board/virtual/board.js';
import { parseConfig } from '../../../host/files/config/config.js';
import { InputError } from '../../../host/system/errors.js';
import { imageOf } from '../../../host/boards/flash/image.js';
import { fleetOn } from '../../../host/fleet/ble.js';
import { seededRandom } from '../../../host/model/random.js';
import { SimulatedRadio } from '../../../host/simulator/radio/simulated.js';
import { VirtualClock } from '../../../host/system/virtual-clock.js';
import { KEY } from '../../support/wired-board.js';
import { layoutOf, play } from '../simulator/runs.js';
import { fleetFrom } from '../../../host/cli/flags/fleet.js';
import { filesOfImage } from '../../support/boards.js';

const NAMES = ['ada', 'bo', 'cy'];
const STARTS = [200, 600, 1100].map((x) => [x, x / 4]);

function configWith(defaults) {
  const robots = NAMES.map((name, i) => ({
    name,
    address: `c0:00:00:00:00:0${i}`,
    start: { xMm: STARTS[i][0], yMm: STARTS[i][1], headingDeg: 0 },
  }));
  return parseConfig(JSON.stringify({ defaults, robots }));
}

/** The fleet of `config`, on boards that were flashed with `flashed`. */
async function fleetOf(config, { flashed = config, ...options } = {}) {
  const [clock, random] = [new VirtualClock(), seededRandom(1)];
  const boards = flashed.robots.map((robot) => {
    const files = filesOfImage(imageOf(robot, KEY), robot.address);
    return new VirtualBoard({ clock, random, files });
  });
  await Promise.all(boards.map((board) => board.powerOn()));
  const air = new SimulatedRadio(boards, { clock, random });
  const radio = { connect: (address) => air.connect(address.at(-1)), close: () => air.close() };
  return fleetOn({ radio, config, key: KEY }, fleetFrom({ ...options, fleet: 'ble' }), { ...options, clock });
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
  await expect(noticesOf(await fleetOf(calibrated, { flashed: configWith(servos) }))).rejects.toThrow(
    /ada, bo, cy\. Run gatherbot flash\./,
  );
});

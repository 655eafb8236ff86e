// The hardware watchdog, on the boards' own images.
import { expect, onTestFinished } from 'vitest';
import { encodeView } from '../../../shared/wire/messages.js';
import { LOOK } from '../../../shared/wire/protocol.js';
import { chipTest, flashedChip } from '../../support/chip.js';
import {
  CHORES,
  CRASHES,
  crashStopMs,
  HANG_AT_BUTTON,
  latchOn,
  offAtMs,
  wheeledRig,
} from '../../support/chip-motors.js';
import { testNeeding } from '../../support/needs.js';
import { EXAMPLE_DRIVER } from '../../support/robot.js';

const { PUCKJS_OLDEST_IMAGE, PUCKJS_MINIMAL_IMAGE } = process.env;
const oldestTest = testNeeding(PUCKJS_OLDEST_IMAGE, 'an image of 2v13 (PUCKJS_OLDEST_IMAGE)');
const minimalTest = testNeeding(PUCKJS_MINIMAL_IMAGE, "Puck.js's minimal image (PUCKJS_MINIMAL_IMAGE)");

const VIEW = { xs: [0], ys: [0], counts: [1], cell2: 1 };
/** Takes 2.5 s, much of it with an exception on its way to a catch. */
const SLOW =
  'function gatherR2(){for(var t=getTime()+2.5;getTime()<t;)try{throw 1;t++;t++}catch(e){}return[7,0,1]}';

async function wheeled(image, drive, options = {}) {
  const rig = await wheeledRig(image, drive, { bootCode: HANG_AT_BUTTON, ...options });
  onTestFinished(() => rig.close());
  return rig;
}

const isWatched = (rig) => rig.board.chip.retained.watchdog.isRunning;
const kindsOf = (rig) => rig.incidents.map(({ kind }) => kind);

async function driven(image, drive, options = {}) {
  const rig = await wheeled(image, drive, options);
  expect(isWatched(rig)).toBe(false);
  expect(await rig.clock.drive(rig.wheels.follow([[10, 0]]))).toBe('arrived');
  return rig;
}

for (const [name, crash] of Object.entries(CRASHES)) {
  for (const [test, image, drive] of [
    [chipTest('puckjs'), 'puckjs', 'dc'],
    [chipTest('mdbt42q'), 'mdbt42q', 'stepper'],
    [chipTest('microbit2'), 'microbit2', 'maqueen'],
    [oldestTest, PUCKJS_OLDEST_IMAGE, 'servo'],
  ]) {
    test(`${drive} motors are off within 2 s of ${name}`, async () => {
      expect(await crashStopMs(await wheeled(image, drive), crash)).toBeLessThan(2000);
    });
  }

  // Of the boards that start at once, this one takes longest to boot.
  minimalTest(`a driver that keeps its speed is stopped within 2 s of ${name}`, async () => {
    const latch = latchOn('puckjs');
    const rig = await wheeled(PUCKJS_MINIMAL_IMAGE, EXAMPLE_DRIVER, { driver: latch.driver });
    expect(await crashStopMs(rig, crash, 0, latch.offAtMs)).toBeLessThan(2000);
  });
}

chipTest('microbit2')('a kit stops after a fault between the writes to its two wheels', async () => {
  const rig = await wheeled('microbit2', 'cutebot');
  const { motorBoard } = rig;
  const receive = motorBoard.receive.bind(motorBoard);
  const afterLeftWheel = () =>
    (motorBoard.receive = (bytes) => {
      receive(bytes);
      if (bytes[0] === 1 && bytes[2] > 0) CRASHES['a hard fault'](rig);
    });
  expect(await crashStopMs(rig, afterLeftWheel)).toBeLessThan(500);
  await rig.wait(15_000);
  expect(kindsOf(rig)).toEqual(['hard-fault', 'watchdog']);
  expect(offAtMs(rig)).toBeLessThan(Infinity);
  expect(rig.board.offers('robot')).toBe(true);
});

chipTest('puckjs')('a slow robogram is not reset, and the motors are watched again after it', async () => {
  const rig = await driven('puckjs', 'stepper', { robogramCode: SLOW });
  expect((await rig.look(VIEW)).answer).toEqual([7, 0, 1]);
  expect(rig.incidents).toEqual([]);
  expect(await crashStopMs(rig, CRASHES['a hang'])).toBeLessThan(2000);
});

oldestTest('with no timer module, a board with a robogram of its own is not watched', async () => {
  const rig = await driven(PUCKJS_OLDEST_IMAGE, 'dc', { robogramCode: SLOW });
  await rig.request(LOOK, encodeView(VIEW));
  expect([isWatched(rig), rig.incidents]).toEqual([false, []]);
});

for (const [test, image] of [
  [chipTest('puckjs'), 'puckjs'],
  [minimalTest, PUCKJS_MINIMAL_IMAGE],
]) {
  const build = image === 'puckjs' ? 'standard' : 'minimal';
  test(`chores, rest and updates do not reset a board of the ${build} build that has driven`, async () => {
    const rig = await driven(image, 'dc');
    for (const chore of Object.values(CHORES)) {
      chore(rig);
      await rig.wait(1500);
    }
    await rig.hangUp();
    await rig.wait(30_000);
    expect(rig.incidents).toEqual([]);
    // A firmware with no motors must kick the watchdog that it inherits.
    expect(await rig.flash()).toMatchObject({ outcome: 'flashed' });
    await rig.wait(5000);
    expect([isWatched(rig), kindsOf(rig)]).toEqual([true, ['reset']]);
  });
}

chipTest('microbit2')("a kit's watchdog waits out the start after an update", async () => {
  const rig = await driven('microbit2', 'maqueen');
  expect(await rig.flash({ robot: { drive: 'cutebot' } })).toMatchObject({ outcome: 'flashed' });
  await rig.wait(10_000);
  expect([isWatched(rig), kindsOf(rig)]).toEqual([true, ['reset']]);
});

chipTest('microbit2')('a micro:bit with other motors is updated all the same', async () => {
  const rig = await driven('microbit2', 'dc');
  expect(await rig.flash()).toMatchObject({ outcome: 'flashed' });
});

chipTest('puckjs')('a board with no motors never starts it', async () => {
  const rig = await flashedChip('puckjs', { robogramCode: SLOW });
  await rig.look(VIEW);
  expect([isWatched(rig), rig.incidents]).toEqual([false, []]);
});

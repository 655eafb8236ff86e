import { expect, test } from 'vitest';
import { checkBoard } from '../../../../host/boards/doctor/board.js';
import { flashBoard } from '../../../../host/boards/flash/flash.js';
import { describeResult } from '../../../../host/cli/commands/flash/progress.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { evaluateOn, imageFor, jobFor, virtualBoard } from '../../../support/boards.js';

test('doctor and flash name the boot files of a used board, until their fix has been followed', async () => {
  const clock = new VirtualClock();
  const files = { '.boot2': '1', '.bootPowerOn': '1', '.bootrst': '1', '.varimg': '1', 'notes.txt': '1' };
  const board = await virtualBoard({ clock, files });
  const context = { clock, radio: new SimulatedRadio([board], { clock, random: () => 0.5 }) };
  const image = imageFor();
  const flash = () => clock.drive(flashBoard(context, jobFor(image)));
  const warning = async (report) =>
    (await clock.drive(checkBoard(context, { name: 'ada', address: '0' }, image, report))).find(
      ({ subject }) => subject === 'boot files',
    );

  expect((await warning()).finding).toContain('runs .varimg, .bootPowerOn, .boot2, .bootrst, from');
  // Flashing erases the two that would stand in the firmware's way.
  const result = await flash();
  expect(result).toMatchObject({ outcome: 'flashed', bootFiles: ['.bootPowerOn', '.boot2'] });
  expect(describeResult(result).join()).toMatch(/said hello.*runs \.bootPowerOn, \.boot2.*erase/);

  expect(describeResult(await flash()).join()).toMatch(
    /up to date.*runs 2 of the files \.bootPowerOn, \.boot0/,
  );
  expect((await warning({})).finding).toContain('runs .bootPowerOn, .boot2, from');
  const { finding, fix } = await warning();
  expect(finding).toContain('runs 2 of the files');
  board.powerOff();
  await board.powerOn({ buttonHeld: true });
  await clock.drive(evaluateOn(context, `eval(${JSON.stringify(/enter (\S+) in/.exec(fix.text)[1])})`));
  board.powerOff();
  await board.powerOn();
  expect([await warning(), await warning({})]).toEqual([undefined, undefined]);
});

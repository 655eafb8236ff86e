// What only the real images show of flashing and wiring.
import { expect } from 'vitest';
import { driveSpec } from '../../../../host/files/config/drive.js';
import { Wheels } from '../../../../host/table/drive/wheels.js';
import { blankChip, chipTest, flashedChip } from '../../../support/chip.js';
import { testNeeding } from '../../../support/needs.js';
import { releasedFiles, storeOnChip } from '../../../support/released.js';

const testWith = (variable, what) => testNeeding(process.env[variable], `${what} (${variable})`);

testWith('PUCKJS_OLD_IMAGE', 'an image older than 2v13')(
  'an old image is refused, with not a byte written',
  async () => {
    const rig = await blankChip(process.env.PUCKJS_OLD_IMAGE);
    await rig.wait(1000);
    const before = rig.snapshot();
    expect(await rig.flash()).toMatchObject({
      error: expect.stringMatching(/which is too old/),
      fix: { text: expect.stringContaining('Update it'), cause: 'old-espruino' },
    });
    expect(Buffer.compare(rig.snapshot(), before)).toBe(0);
    expect(await rig.evaluate('1+1')).toBe(2);
  },
);

for (const variable of ['PUCKJS_IMAGE', 'PUCKJS_OLDEST_IMAGE'])
  testWith(variable, 'an image')(
    `a locked board tells of other programs' boot files, on ${variable}`,
    async () => {
      const rig = await blankChip(process.env[variable]);
      await storeOnChip(rig, { '.boot1': '1', '.bootPowerOn': '1', 'a.boot2': '1' });
      await rig.wait(1000);
      expect((await rig.flash()).bootFiles).toEqual(['.bootPowerOn', '.boot1']);
      expect(await rig.flash()).toMatchObject({ outcome: 'up-to-date', bootFileCount: 2 });
    },
  );

testWith('PUCKJS_MINIMAL_IMAGE', 'the minimal image')(
  'a build with no crypto is flashed, and then updated',
  async () => {
    const rig = await blankChip(process.env.PUCKJS_MINIMAL_IMAGE);
    expect(await rig.flash()).toMatchObject({ outcome: 'flashed', isKeyNew: true });
    expect((await rig.flash()).outcome).toBe('up-to-date');
    const robot = { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } };
    expect(await rig.flash({ robot })).toMatchObject({ outcome: 'flashed', isKeyNew: false });
    const { answer } = await rig.look({ xs: [0, -40, -40], ys: [0, 0, 30], counts: [1, 1, 1], cell2: 1 });
    expect(answer).toEqual([-40, 0, 1]);
  },
);

testWith('PUCKJS_OLDEST_IMAGE', 'an image of 2v13')(
  'the oldest Espruino that is accepted works',
  async () => {
    const rig = await flashedChip(process.env.PUCKJS_OLDEST_IMAGE);
    const { answer } = await rig.look({ xs: [0, -40, -40], ys: [0, 0, 30], counts: [1, 1, 1], cell2: 1 });
    expect(answer).toEqual([-40, 0, 1]);
    expect(
      (await rig.flash({ robot: { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } } })).outcome,
    ).toBe('flashed');
  },
);

testWith('PUCKJS_OLDEST_IMAGE', 'an image of 2v13')(
  'a board that the first release flashed on that Espruino is updated, with steppers too',
  async () => {
    const rig = await blankChip(process.env.PUCKJS_OLDEST_IMAGE);
    await storeOnChip(rig, releasedFiles());
    await rig.wait(1000);
    const robot = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D28' } };
    expect(await rig.flash({ robot })).toMatchObject({ outcome: 'flashed', isKeyNew: true });
  },
);

chipTest('puckjs')('steppers enabled by D29 drive, even if that started the serial console', async () => {
  const robot = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D29' } };
  const spec = driveSpec('stepper', { left: [1, 2], right: [30, 31], enable: 29 });
  for (const isHighAtBoot of [false, true]) {
    const rig = await flashedChip('puckjs', { robot, isOn: false });
    const levelsOf = (name) => rig.pins.filter(({ pin }) => pin === name).map(({ value }) => value);
    rig.board.setInput(29, isHighAtBoot);
    await rig.board.powerOn();
    await rig.wait(1500);
    await rig.clock.drive(rig.link.hold());
    const wheels = new Wheels(rig.link, rig.clock, spec, [0, 0, 0]);
    expect(await rig.clock.drive(wheels.follow([[15, 0]]))).toBe('arrived');
    await rig.wait(500);
    expect(levelsOf('D29')).toEqual([1, 0]);
    expect(levelsOf('D1').length).toBeGreaterThan(20);
    expect(levelsOf('D28')).toEqual(isHighAtBoot ? [1] : []);
  }
});

import { expect, test } from 'vitest';
import { runCommand } from '../../../support/run-command.js';
import { CLEAN, randomStart, runTable } from '../../../support/table.js';

test.each([
  '--robots 8 --seed 731 --drive stepper --demon fsync --table 600x600 --mishap stall@5.2',
  '--robots 10 --seed 146 --drive stepper --table 900x330 --tracker-lag 200 --mishap lag@2.7',
  '--robots 12 --seed 473 --drive stepper --demon fsync --table 500x500 --tracker-lag 200 --mishap lag@3.8 --mishap stall@4.5',
  '--robots 12 --seed 953 --table 500x500 --mismatch 0.1 --loss 0.2 --mishap lag@7.5',
  // The stall holds a robot for the first step of its second self-check.
  '--robots 11 --seed 5971 --drive stepper --demon adversary --table 949x310 --loss 0.1 --mismatch 0.06 --tracker-lag 100 --mishap swap@1.88 --mishap stall@6.06',
])('run random --bodies %s gathers with no contact', async (flags) => {
  expect(await runCommand(['--bodies', ...flags.split(' ')])).toMatchObject({ ...CLEAN, missing: [] });
});

test('a Maqueen that starts 5 mm from the edge does not turn itself into it', async () => {
  const options = { seed: 191, drive: 'maqueen', demon: 'adversary', loss: 0.1, maxLinks: 5 };
  expect(await runTable(randomStart(191, 3, 16, options), options)).toMatchObject({ ...CLEAN, changes: [] });
});

test('a robot that the guard holds by the edge while the lag is unknown is checked there, and named', async () => {
  const flags =
    '--robots 4 --seed 16577 --drive servo --demon fsync --table 356x351 --loss 0.1 --tracker-noise 4 --mishap stall@4.62 --mishap lift@4.66 --mishap reversed@4.39';
  const causes = [];
  const run = await runCommand(['--bodies', ...flags.split(' ')], ({ cause }) => cause && causes.push(cause));
  expect(run).toMatchObject(CLEAN);
  expect(causes).toEqual([expect.stringMatching(/wiring is reversed/)]);
});

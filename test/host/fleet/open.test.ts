import { Command } from 'commander';
import { expect, test, vi, onTestFinished } from 'vitest';
import { addFleetOptions } from '../../../host/cli/flags/fleet.js';
import { HardwareError, InputError } from '../../../host/system/errors.js';
import { layoutOf, play } from '../simulator/runs.js';
import { fleetOfFlags, sessionOfFlags } from '../../support/fleet.js';

function flags(line) {
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  return addFleetOptions(command).parse(line.split(' ').filter(Boolean), { from: 'user' }).opts();
}

test.each([
  ['', 'virtual'],
  ['--fleet ideal', 'ideal'],
  ['--loss 0.2 --duplicate 0.1 --late 0.1 --disconnect 0.01 --reboot 0.005 --max-links 2', 'virtual'],
])('`%s` gathers a fleet of kind %s', async (line, kind) => {
  const { end, ofType } = await play(await fleetOfFlags(flags(line)));
  expect([ofType('header')[0].fleet, end.outcome]).toEqual([kind, 'gathered']);
  expect(ofType('link').length > 0).toBe(line.includes('--reboot'));
});

test.each([
  '--fleet ideal --loss 0.1',
  '--fleet ble --reboot 0.1',
  '--fleet ideal --max-links 3',
  '--fleet espruino --bodies',
  '--config boards.json',
])('`%s` is refused rather than ignored', async (line) => {
  await expect(fleetOfFlags(flags(line))).rejects.toThrow(InputError);
});

test.each(['--loss 1.5', '--loss 30%', '--max-links 0', '--fleet real'])('`%s` is bad usage', (line) => {
  expect(() => flags(line)).toThrow(/invalid/);
});

test('a bivalent start is refused', async () => {
  const layout = layoutOf([0, 0, 5, 5].map((x) => [x, 0]));
  await expect(sessionOfFlags({ layout })).rejects.toThrow(/bivalent/i);
});

test.each([
  ['no-such-interpreter', /ESPRUINO_BIN is no-such-interpreter, which is not a program/],
  [process.execPath, /did not boot/],
])('with ESPRUINO_BIN=%s the espruino fleet says what is wrong', async (program, message) => {
  vi.stubEnv('ESPRUINO_BIN', program);
  onTestFinished(() => vi.unstubAllEnvs());
  const run = fleetOfFlags({ fleet: 'espruino', layout: layoutOf([0, 1, 5].map((x) => [x, 0])) }).then(play);
  await expect(run).rejects.toThrow(HardwareError);
  await expect(run).rejects.toThrow(message);
});

// Several micro:bits that advertise one name: the built commands, through the real noble, on each system's imitation.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { realClock } from '../../../../host/system/clock.js';
import { startBluez } from '../../../support/bluez/bluez.js';
import { virtualBoard } from '../../../support/boards.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { Mac } from '../../../support/native/mac.js';
import { Windows } from '../../../support/native/windows.js';
import { programTest } from '../../../support/needs.js';

const NAME = 'Espruino MICROBIT2';

const microbit = (address) => virtualBoard({ kind: 'microbit2', address });

async function laptop(System) {
  const computer = new System(realClock());
  for (let i = 0; i < 4; i++) computer.add(await microbit(computer.nextAddress), { name: NAME });
  return { devices: computer.devices, env: await computer.serve() };
}

async function linux() {
  const bluez = await startBluez();
  for (let i = 0; i < 4; i++) bluez.add(await microbit(bluez.nextAddress), NAME);
  return bluez;
}

for (const [system, run, setUp] of [
  ['Linux', programTest('dbus-daemon'), linux],
  ['macOS', test, () => laptop(Mac)],
  ['Windows', test, () => laptop(Windows)],
]) {
  run(
    `${system}: three of four are added, flashed and gathered, and the neighbour's is left alone`,
    async () => {
      const { devices, env } = await setUp();
      const [neighbour, ...own] = devices;
      const cwd = scratch();
      async function command(line, expected = 0) {
        const { status, stdout, stderr } = await gatherbot([...line.split(' '), '--json'], { cwd, env });
        expect(status, stdout + stderr).toBe(expected);
        return JSON.parse(stdout);
      }
      const names = ['microbit-a002', 'microbit-a003', 'microbit-a004'];
      expect((await command('scan a002 a003 a004 --add --seconds 0.5')).added.sort()).toEqual(names);
      expect(readFileSync(join(cwd, 'flash.config.json'), 'utf8')).toContain(own[0].address);

      await command('flash microbit-a004');
      expect(devices.map(({ board }) => board.chosenName)).toEqual([
        undefined,
        undefined,
        undefined,
        `${NAME} a004`,
      ]);
      const { checks } = await command('doctor', 1);
      const blank = checks.filter(({ finding }) => finding.includes('no gatherbot firmware'));
      expect(blank.map(({ robot }) => robot).sort()).toEqual(names.slice(0, 2));
      const { robots } = await command('flash');
      expect(robots.map(({ identity }) => identity).sort()).toEqual(own.map(({ address }) => address));

      const { boards } = await command('scan --seconds 0.5');
      expect(boards.flatMap(({ robot }) => robot ?? []).sort()).toEqual(names);
      expect(await command('run --fleet ble --demon fsync')).toMatchObject({
        outcome: 'gathered',
        gathered: 3,
      });
      expect(neighbour.board.files.size).toBe(0);
    },
  );
}

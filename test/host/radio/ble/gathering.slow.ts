import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { findEspruino, findOnPath } from '../../../../host/system/programs.js';
import { startBluez } from '../../../support/bluez/bluez.js';
import { desktopBoard, virtualBoard } from '../../../support/boards.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { programTest, testNeeding } from '../../../support/needs.js';

const BOARDS = 12;
const LINKS = 5;

/** The user's three commands and a replay, through the real noble. The boards start with nothing on them. */
async function fromBoxToGathering(newBoard) {
  const bluez = await startBluez({ maxLinks: LINKS });
  for (const board of await Promise.all(Array.from({ length: BOARDS }, () => newBoard()))) bluez.add(board);
  const cwd = scratch();
  let everythingPrinted = '';
  const command = async (...args) => {
    const { status, stdout, stderr } = await gatherbot([...args, '--json'], { cwd, env: bluez.env });
    expect(status, stdout + stderr).toBe(0);
    everythingPrinted += stdout + stderr;
    return JSON.parse(stdout);
  };

  expect((await command('scan', '--add', '--seconds', '0.5')).added).toHaveLength(BOARDS);

  const { robots } = await command('flash');
  expect(robots.map((robot) => robot.outcome)).toEqual(Array(BOARDS).fill('flashed'));

  const run = await command('run', '--fleet', 'ble', '--demon', 'fsync', '--trace', 'run.jsonl');
  expect(run.outcome).toBe('gathered');
  expect(bluez).toMatchObject({ mostLinks: LINKS, refusedLinks: 0, links: 0 });

  const trace = readFileSync(join(cwd, 'run.jsonl'), 'utf8');
  const lastRound = JSON.parse(trace.match(/^\{"type":"round".*/gm).at(-1));
  expect(lastRound.positions).toEqual(Array(BOARDS).fill(run.point));

  const [replayed] = (await command('replay', 'run.jsonl')).traces;
  expect(replayed).toMatchObject({ outcome: 'gathered', recomputed: BOARDS * run.rounds });

  const key = readFileSync(join(cwd, '.gatherbot/fleet.key'), 'utf8').trim();
  expect(everythingPrinted + trace).not.toContain(key.slice(0, 16));
}

programTest('dbus-daemon')('12 virtual boards are scanned, flashed and gathered through 5 links', () =>
  fromBoxToGathering(virtualBoard),
);

testNeeding(findEspruino() && findOnPath('dbus-daemon'), 'dbus-daemon and the desktop Espruino')(
  '12 real interpreters boot from what was flashed, and gather through 5 links',
  () => fromBoxToGathering(desktopBoard),
);

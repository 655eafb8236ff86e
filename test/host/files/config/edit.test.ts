import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addBoards, setRobotKey } from '../../../../host/files/config/edit.js';
import { scratch } from '../../../support/cli.js';
import { loadConfig } from '../../../../host/files/config/load.js';

const puck = { address: 'c4:7f:51:0a:5c:1e', board: 'puckjs' };
const module = { address: 'd0:11:22:33:5c:1e', board: 'mdbt42q' };

function saved(content) {
  const path = join(scratch(), 'flash.config.json');
  writeFileSync(path, content);
  return path;
}

const BEFORE = `// Zoë's fleet
{
\t"robots": [
\t\t{ "name": "ada", "calibration": { "trackMm": 50 /* ruler */ } } // the red one
\t],
}
`;
const AFTER = `// Zoë's fleet
{
\t"robots": [
\t\t{ "name": "ada", "calibration": { "trackMm": 57.5, /* ruler */ "deadBand": [0.1, 0.2] }, "address": "c4:7f:51:0a:5c:1e" }, // the red one
\t\t{ "name": "mdbt-5c1e", "address": "d0:11:22:33:5c:1e", "board": "mdbt42q" }
\t],
}
`;

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['a BOM and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with no BOM', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('edits keep comments, layout and %s', (_, encode) => {
  const path = saved(encode(BEFORE));
  setRobotKey(path, 'ada', ['calibration'], { trackMm: 57.5, deadBand: [0.1, 0.2] });
  expect(addBoards(path, [puck, module])).toEqual(['ada', 'mdbt-5c1e']);
  expect(readFileSync(path)).toEqual(encode(AFTER));
  expect(readdirSync(join(path, '..'))).toEqual(['flash.config.json']);
});

test('the first boards make the file, and like addresses get unlike names', () => {
  const path = join(scratch(), 'flash.config.json');
  addBoards(path, [puck, { ...module, board: 'puckjs' }]);
  expect(loadConfig(path).robots.map((robot) => robot.name)).toEqual(['puck-5c1e', 'puck-5c1e-2']);
  expect(readFileSync(path, 'utf8')).toMatch(/"robots": \[\n {4}\{.*\},\n {4}\{.*\}\n {2}\]\n\}\n$/);
});

test('a file of comments alone is filled below them', () => {
  const path = saved('// Room 12');
  addBoards(path, [puck]);
  expect(readFileSync(path, 'utf8')).toMatch(/^\/\/ Room 12\n\{[^]*puck-5c1e/);
});

test('a robot that is wired for one kind of board is not given the other', () => {
  const pins = { left: ['D1'], right: ['D2'] };
  const path = saved(JSON.stringify({ robots: [{ name: 'wired', drive: 'servo', pins }, { name: 'bare' }] }));
  expect(addBoards(path, [module, puck])).toEqual(['bare', 'wired']);
  expect(loadConfig(path).robots[1].board).toBe('mdbt42q');
});

test('a key is added with the objects above it', () => {
  const path = saved('{"robots": [{"name": "ada",}]}');
  setRobotKey(path, 'ada', ['calibration', 'trackMm'], 60);
  expect(readFileSync(path, 'utf8')).toBe('{"robots": [{"name": "ada", "calibration": { "trackMm": 60 },}]}');
});

test('a change that would break the file is not saved', () => {
  const path = saved(BEFORE);
  expect(() => setRobotKey(path, 'ada', ['calibration', 'trackMm'], 2)).toThrow(
    /left as it is[^]*at least 20/,
  );
  expect(readFileSync(path, 'utf8')).toBe(BEFORE);
});

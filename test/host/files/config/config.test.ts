import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseConfig, robotNamed, startPoses } from '../../../../host/files/config/config.js';
import { InputError } from '../../../../host/system/errors.js';
import { startProblem } from '../../../../host/files/layout/index.js';
import { packagePath } from '../../../../host/system/paths.js';
import { scratch } from '../../../support/cli.js';
import { loadConfig } from '../../../../host/files/config/load.js';

const parse = (file) => parseConfig(typeof file === 'string' ? file : JSON.stringify(file, null, 1));
const oneRobot = (keys, top = {}) => ({ ...top, robots: [{ name: 'ada', ...keys }] });
const servo = (left, right) => ({ drive: 'servo', pins: { left: [left], right: [right] } });

describe('a good file', () => {
  test('needs only names', () => {
    expect(parse(oneRobot({}))).toMatchObject({
      table: { widthMm: 1500, heightMm: 1000, cellMm: 1 },
      maxLinks: 5,
      robots: [{ name: 'ada', board: 'puckjs', drive: 'none', markerId: 4 }],
    });
  });

  test('gives the defaults to each robot, and calibration key by key', () => {
    const { robots } = parse({
      defaults: {
        board: 'mdbt42q',
        ...servo('D14', 'D15'),
        calibration: { trackMm: 60, topSpeedMmPerS: 40 },
      },
      robots: [
        { name: 'ada', calibration: { trackMm: 62 }, start: { xMm: 10, yMm: 20, headingDeg: 180 } },
        { name: 'bo', drive: 'none', board: 'puckjs' },
        { name: 'cy', drive: 'dc', pins: { left: ['D3', 'D4'], right: ['D5', 'D7'] } },
      ],
    });
    expect(robots[0]).toMatchObject({
      board: 'mdbt42q',
      start: [10, 20, Math.PI],
      wheels: { kind: 'servo', pins: { left: [14], right: [15] }, trackMm: 62, topSpeedMmPerS: 40 },
    });
    expect(robots[1].wheels).toBeUndefined();
    expect(robots[2].wheels.trackMm).not.toBe(60);
  });

  test.each([
    ['C4-7F-51-0A-5C-1E', 'c4:7f:51:0a:5c:1e'],
    ['c47f510a5c1e', 'c4:7f:51:0a:5c:1e'],
    ['0F3A52C1-77B0-4E1D-9C55-0123456789AB', '0f3a52c177b04e1d9c550123456789ab'],
  ])('may spell an address %s', (address, canonical) => {
    expect(parse(oneRobot({ address })).robots[0].address).toBe(canonical);
  });

  test('is cautioned about a pin with a second job', () => {
    expect(parse(oneRobot(servo('D29', 'D30'))).notes).toEqual([
      expect.stringMatching(/left\[0\]: D29 starts/),
    ]);
    expect(parse(oneRobot(servo('D28', 'D30'))).notes).toEqual([]);
  });

  const commented = '// Zoë\r\n{ "robots":\u00a0[{ "name": "Zoë", /* no motors */ },], }';
  test.each([
    ['UTF-8', Buffer.from(commented)],
    ['UTF-8 with a BOM', Buffer.from(`\ufeff${commented}`)],
    ['UTF-16', Buffer.from(`\ufeff${commented}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${commented}`, 'utf16le').swap16()],
  ])('may have comments and trailing commas in %s', (_, bytes) => {
    const path = join(scratch(), 'flash.config.json');
    writeFileSync(path, bytes);
    expect(loadConfig(path).robots[0].name).toBe('Zoë');
  });
});

describe('a mistake is named with its fix', () => {
  test.each([
    [
      oneRobot(servo('D5', 'D30')),
      /line 8: robots\[0\]\.pins\.left\[0\]: Puck\.js has no free pin D5\. Use D1, D2/,
    ],
    [oneRobot(servo('D30', 'D30')), /pins\.right\[0\]: D30 is used twice: it is also in "left"\. Use D1/],
    [
      oneRobot({}, { defaults: servo('D14', 'D1') }),
      /defaults\.pins\.left\[0\]: Puck\.js has no free pin D14/,
    ],
    [oneRobot(servo('30', 'D1')), /found "30"; write a pin as .*"D30"/],
    [oneRobot({ drive: 'dc' }), /robots\[0\]\.pins: a dc drive needs pins/],
    [oneRobot({ ...servo('D1', 'D2'), drive: 'dc' }), /pins\.left: a dc drive takes 2/],
    [oneRobot({ pins: servo('D1', 'D2').pins }), /has pins but no drive/],
    [oneRobot({ adress: 'x' }), /robots\[0\]\.adress: there is no such key\. Did you mean "address"\?/],
    [oneRobot({ start: { x: 1, yMm: 2 } }), /start\.x: there is no such key\. Did you mean "xMm"\?/],
    [oneRobot({ trackMm: 50 }), /trackMm: this key does not go here\. Move it to "calibration"/],
    [oneRobot({ colour: 'red' }), /Remove it, or use name, address/],
    [oneRobot({ board: 'pico' }), /board: found "pico"; give "puckjs", "mdbt42q" or "microbit2"/],
    [oneRobot({ address: 'c4:7f' }), /copy the address that a scan lists/],
    [oneRobot({}, { maxLinks: '5' }), /maxLinks: found "5"; give a number/],
    [oneRobot({}, { maxLinks: 0 }), /maxLinks: found 0; give at least 1/],
    [oneRobot({}, { version: 2, lasers: 1 }), /^[^\n]*newer gatherbot[^\n]*$/],
    [oneRobot({ name: 'a\x1b[2J' }), /no control characters/],
    [{ robots: [{}] }, /robots\[0\]\.name: it is missing/],
    [{ robots: [{ name: 'ada' }, { name: 'Ada' }] }, /robots\[1\]\.name: "Ada" also belongs to robots\[0\]/],
    [{ robots: [{ name: 'a', markerId: 5 }, { name: 'b' }] }, /robots\[1\]\.markerId: 5 also belongs/],
    ['{"robots": [],\n"maxLinks": 2,\n"maxLinks": 3}', /line 2: maxLinks: it is given again at .*line 3/],
    ['{"robots": []\n"maxLinks": 2}', /line 2, at "maxLinks": a comma is missing/],
    ['{“robots”: []}', /straight double quotes/],
    ['{"robots": [], "__proto__": {}}', /__proto__: there is no such key/],
    ['{"robots": [], "maxLinks": 1e999}', /maxLinks: found Infinity/],
    ['[]', /found a list of 0; give keys and values/],
    ['', /is empty/],
    ['['.repeat(200_000), /nested too deeply/],
  ])('case %#', (file, message) => {
    expect(() => parse(file)).toThrow(InputError);
    expect(() => parse(file)).toThrow(message);
  });

  test('a misspelt robot', () => {
    expect(() => robotNamed(parse(oneRobot({})), 'adda')).toThrow('Did you mean "ada"?');
  });
});

test('boards with no typed start get one that can gather, in a fleet of any size', () => {
  for (let count = 3; count <= 64; count++) {
    const config = parse({ robots: Array.from({ length: count }, (_, i) => ({ name: `r${i}` })) });
    const cells = startPoses(config).map(([x, y]) => [x, y]);
    expect(new Set(cells.map(String)).size).toBe(count);
    expect(startProblem(cells)).toBeUndefined();
  }
});

test('the example loads, and points editors at the built schema', () => {
  const example = packagePath('flash.config.json');
  expect(loadConfig(example).robots.length).toBeGreaterThanOrEqual(3);
  const [, link] = /"\$schema": "(.*)"/.exec(readFileSync(example, 'utf8'));
  const { properties } = JSON.parse(readFileSync(packagePath(link), 'utf8'));
  expect(properties.robots.items.properties.board.enum).toEqual(['puckjs', 'mdbt42q', 'microbit2']);
});

// The proof is of the text of core.js, so that text must be what every board runs.
import { parse } from 'acorn';
import { analyze } from 'eslint-scope';
import { expect, test } from 'vitest';
import { firmwareBundle } from '../../host/boards/bundle.js';
import { imageOf } from '../../host/boards/flash/image.js';
import { supplemented } from '../../host/boards/supplements.js';
import { BOARD_KINDS } from '../../host/files/config/boards.js';
import { parseConfig } from '../../host/files/config/config.js';
import { FIRMWARE_KINDS } from '../../host/files/config/drives.js';
import { coreSource } from '../shared/comparisons.js';

/** The core is a whole statement at the top level, and the rest only reads its name. */
function expectCoreIn(firmware) {
  const program = parse(firmware, { ecmaVersion: 5, ranges: true });
  const statements = program.body.map(({ start, end }) => firmware.slice(start, end));
  expect(statements.filter((text) => text === coreSource)).toHaveLength(1);
  const { globalScope, scopes } = analyze(program);
  const uses = scopes
    .flatMap(({ references }) => references)
    .filter((use) => use.identifier.name === 'gatherR2');
  expect(uses.filter((use) => use.isWrite())).toHaveLength(1);
  expect(uses.length).toBeGreaterThan(1);
  // No other mention, such as a property of `global`, could replace it.
  expect(firmware.match(/gatherR2/g)).toHaveLength(uses.length);
  // Nor does it replace the built-ins that the core uses.
  expect(globalScope.set.has('Math')).toBe(false);
  expect(firmware).not.toMatch(/(Math|\.(max|min|apply|indexOf|push|splice))=[^=]/);
}

test.each(FIRMWARE_KINDS)('the firmware for drive %s carries core.js byte for byte', (drive) => {
  expectCoreIn(firmwareBundle(drive));
});

test("so does the firmware with a user's driver", () => {
  expectCoreIn(
    supplemented(firmwareBundle('driver', undefined, { file: 'a.ts', code: 'return{}' }), 'puckjs'),
  );
});

test.each(BOARD_KINDS)('so does each file that is flashed to %s', (board) => {
  const [robot] = parseConfig(JSON.stringify({ robots: [{ name: 'ada', board }] })).robots;
  const image = imageOf(robot, '5a'.repeat(32));
  for (const { firmware } of [image, image.withoutCrypto ?? image]) expectCoreIn(firmware.content);
});

import { readFileSync } from 'node:fs';
import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { firmwareBundle } from '../../host/boards/bundle.js';
import { InputError } from '../../host/system/errors.js';
import { packagePath } from '../../host/system/paths.js';
import { FIRMWARE_KINDS } from '../../host/files/config/drives.js';

test.each(FIRMWARE_KINDS)(
  'the firmware for drive %s is ASCII ES5 that starts with the core, within 13 KB',
  (drive) => {
    const firmware = firmwareBundle(drive);
    const core = readFileSync(packagePath('dist/firmware/core.js'), 'utf8');
    expect(() => parse(firmware, { ecmaVersion: 5 })).not.toThrow();
    expect(firmware).toMatch(/^[\n -~]+$/);
    expect(firmware.startsWith(core.trim())).toBe(true);
    expect(firmware.length).toBeLessThanOrEqual(13_000);
  },
);

test('a robogram that does not fit is refused, with the bytes to save', () => {
  const spare = 16_000 - firmwareBundle('none', '').length;
  expect(firmwareBundle('none', ';'.repeat(spare))).toHaveLength(16_000);
  const tooLong = () => firmwareBundle('none', ';'.repeat(spare + 7));
  expect(tooLong).toThrow(InputError);
  expect(tooLong).toThrow(/ 7 smaller/);
});

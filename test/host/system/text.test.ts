import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readText } from '../../../host/system/text.js';
import { scratch } from '../../support/cli.js';
import { testNeeding } from '../../support/needs.js';
import { decodeText } from '../../../host/system/decode.js';

const text = 'name,x\nZoë 机器,1\n';

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', Buffer.from(text, 'utf16le')],
  ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
  ['UTF-16BE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('reads %s', (_, bytes) => expect(decodeText(bytes)).toEqual({ text }));

test('reads a legacy code page as Windows-1252, and says so', () => {
  const decoded = decodeText(Buffer.from('x\nZo\xeb \x80', 'latin1'), 'a.csv');
  expect(decoded.text).toBe('x\nZoë €');
  expect(decoded.note).toMatch(/a\.csv is not UTF-8.*line 2/);
});

test.each([
  ['not a text file', [0x50, 0x4b, 3, 4, 0, 0, 0, 0]],
  ['not valid UTF-16LE', [0xff, 0xfe, 0x41, 0, 0x42]],
  ['not valid UTF-8', [0xef, 0xbb, 0xbf, 0xeb, 0x41]],
  ['UTF-32', [0xff, 0xfe, 0, 0, 0x41, 0, 0, 0]],
])('refuses what is %s', (message, bytes) => expect(() => decodeText(Buffer.from(bytes))).toThrow(message));

test('reads a file up to the limit and no further', () => {
  const path = join(scratch(), 'a.txt');
  expect(() => readText(path, 5)).toThrow('no such file');
  writeFileSync(path, '12345');
  expect(readText(path, 5).text).toBe('12345');
  expect(() => readText(path, 4)).toThrow('too large');
});

testNeeding(existsSync('/dev/zero'), '/dev/zero')('stops reading a device that never ends', () => {
  expect(() => readText('/dev/zero', 100_000)).toThrow('too large');
});

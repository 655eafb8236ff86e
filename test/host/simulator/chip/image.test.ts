import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import MemoryMap from 'nrf-intel-hex';
import { expect, test } from 'vitest';
import { loadImage } from '../../../../host/simulator/chip/image.js';
import { loadUnicorn } from '../../../../host/simulator/chip/unicorn.js';
import { HardwareError, InputError } from '../../../../host/system/errors.js';
import { scratch } from '../../../support/cli.js';
import { application, START } from './application.js';

const asHex = (bytes, at = START) => new MemoryMap([[at, Uint8Array.from(bytes)]]).asHexString();

function asZip(bytes, signed = bytes) {
  const manifest = { manifest: { application: { bin_file: 'a.bin', dat_file: 'a.dat' } } };
  const note = createHash('sha256').update(signed).digest().reverse();
  return zipSync({ 'manifest.json': Buffer.from(JSON.stringify(manifest)), 'a.bin': bytes, 'a.dat': note });
}

/** With one segment, and no sections. */
function asElf(bytes) {
  const header = Buffer.alloc(84);
  header.write('\x7fELF\x01\x01\x01', 'latin1');
  header.writeUInt32LE(52, 28);
  header.writeUInt16LE(32, 42);
  header.writeUInt16LE(1, 44);
  [1, header.length, START, START, bytes.length].forEach((word, i) => header.writeUInt32LE(word, 52 + 4 * i));
  return Buffer.concat([header, bytes]);
}

function load(content) {
  const path = join(scratch(), 'image');
  writeFileSync(path, content);
  return loadImage(path);
}

test.each([asZip, asHex, asElf])('finds the board and the version in an image %o', (pack) => {
  for (const kind of ['puckjs', 'mdbt42q', 'microbit2']) {
    const bytes = application(kind.toUpperCase());
    const image = load(pack(bytes));
    expect(image).toMatchObject({ kind, version: '2v29.7' });
    expect(bytes.equals(image.flash.subarray(START, START + bytes.length))).toBe(true);
    expect(image.flash[START + bytes.length]).toBe(0xff);
  }
});

const whole = application('PUCKJS');

test.each([
  ['an empty file', '', 'not a DFU .zip, a .hex or an ELF'],
  ['a web page', '<!doctype html>', 'not a DFU .zip, a .hex or an ELF'],
  ['a cut zip', asZip(whole).subarray(0, 200), 'zip'],
  ['a cut hex', asHex(whole).slice(0, 900), 'not a whole image'],
  ['a cut ELF', asElf(whole).subarray(0, 300), 'cut short'],
  ['a cut program in a whole hex', asHex(whole.subarray(0, -100)), 'cut short'],
  ['a damaged zip', asZip(Buffer.from(whole).fill(0, 300, 301), whole), 'hash'],
  ['another zip', zipSync({ 'notes.txt': whole }), 'not the DFU package'],
  ['a program for another chip', asHex(whole, 0x08000000), 'no program for the nRF52832'],
  [
    'Espruino for another board',
    asHex(application('PIXLJS')),
    'not Espruino for Puck.js, MDBT42Q or micro:bit V2',
  ],
])('refuses %s, and says where to get an image', (_, content, reason) => {
  expect(() => load(content)).toThrow(InputError);
  expect(() => load(content)).toThrow(reason);
  expect(() => load(content)).toThrow('espruino.com/Download');
});

test('says how to get Unicorn', async () => {
  const loading = loadUnicorn(join(scratch(), 'absent.so'));
  await expect(loading).rejects.toThrow(HardwareError);
  await expect(loading).rejects.toThrow(/apt install libunicorn2|npm install koffi/);
});

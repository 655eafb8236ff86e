// The three kinds of file that an image comes in.
import { createHash } from 'node:crypto';
import { unzipSync } from 'fflate';
import intelHex from 'nrf-intel-hex';
import { APPLICATION_START } from './memory.js';

/** nrf-intel-hex is CommonJS, though its types describe an ES module. A bundler and Node read that differently. */
type MemoryMapClass = typeof intelHex extends { default: infer Class } ? Class : typeof intelHex;
const MemoryMap = intelHex as unknown as MemoryMapClass;

/** Bytes, by the address at which they are stored. */
export type Segments = Iterable<readonly [number, Uint8Array]>;

const ELF = { tableAt: 28, entryBytes: 42, entries: 44, headerBytes: 52, loadable: 1 };

/** Only the table of segments is read: a stripped ELF has no sections, which the libraries insist on. */
function* fromElf(file: Buffer): Segments {
  const slice = (start: number, length: number) => {
    if (start + length > file.length) throw new Error('it is cut short');
    return file.subarray(start, start + length);
  };
  const header = slice(0, ELF.headerBytes);
  // Any other than 32 bits with the low byte first is for another chip.
  if (header[4] !== 1 || header[5] !== 1) return;
  for (let i = 0; i < header.readUInt16LE(ELF.entries); i++) {
    const entry = slice(header.readUInt32LE(ELF.tableAt) + i * header.readUInt16LE(ELF.entryBytes), 20);
    const [type, offset, , storedAt, length] = [0, 4, 8, 12, 16].map((at) => entry.readUInt32LE(at));
    if (type === ELF.loadable && length > 0) yield [storedAt, slice(offset, length)];
  }
}

/** Nordic's DFU package: a manifest, the application's bytes, and a signed note that holds their hash. */
function fromZip(file: Buffer): Segments {
  const entries = unzipSync(file, { filter: ({ originalSize }) => originalSize <= 2 ** 20 });
  const manifest = entries['manifest.json'] && JSON.parse(Buffer.from(entries['manifest.json']).toString());
  const names = manifest?.manifest?.application;
  const [application, note] = [entries[names?.bin_file], entries[names?.dat_file]];
  if (!application || !note) throw new Error('it is not the DFU package of an application');
  const hash = createHash('sha256').update(application).digest();
  if (![hash, Buffer.from(hash).reverse()].some((order) => Buffer.from(note).includes(order))) {
    throw new Error('its application does not have the hash that it was signed with');
  }
  return [[APPLICATION_START, application]];
}

/** Goes by the content, not the name. Throws if the file is broken, and gives nothing if it is of no such kind. */
export function segmentsOf(file: Buffer): Segments | undefined {
  const start = file.toString('latin1', 0, 4);
  if (start === '\x7fELF') return fromElf(file);
  if (start.startsWith('PK')) return fromZip(file);
  return start.startsWith(':') ? MemoryMap.fromHex(file.toString('latin1').trimEnd()) : undefined;
}

// The three kinds of file that an image comes in.
import { createHash } from 'node:crypto';
import elfy from 'elfy';
import { unzipSync } from 'fflate';
import intelHex from 'nrf-intel-hex';
import { APPLICATION_START } from './memory.js';

/** Its types describe an ES module, and it is CommonJS. */
const MemoryMap = intelHex as unknown as typeof intelHex.default;

/** Bytes, by the address at which they are stored. */
export type Segments = Iterable<readonly [number, Uint8Array]>;

function fromElf(file: Buffer): Segments {
  const stored = elfy.parse(file).body.programs.filter(({ type, filesz }) => type === 'load' && filesz > 0);
  if (stored.some(({ data, filesz }) => data.length < filesz)) throw new Error('a segment is cut short');
  return stored.map(({ paddr, data }) => [paddr, data]);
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

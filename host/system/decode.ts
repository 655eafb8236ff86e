import { InputError } from './errors.js';

export interface DecodedText {
  /** Without a byte-order mark. */
  readonly text: string;
  /** A sentence for the user, when the encoding had to be guessed and the guess shows in the text. */
  readonly note?: string;
}

const SAVE_AS_UTF8 = 'Save it as plain text in UTF-8.';

/** Longest first: the UTF-32 mark begins with the UTF-16 one. */
const MARKS: readonly (readonly [encoding: string, bytes: readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** How some files that are no text begin, read as Latin-1. A PDF may hold no byte that gives it away otherwise. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^GIF8[79]a/, 'a GIF picture'],
  [/^%PDF-/, 'a PDF document'],
  [/^\x89PNG/, 'a PNG picture'],
  [/^\xff\xd8\xff/, 'a JPEG picture'],
];

function refuseBinary(bytes: Uint8Array, name: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 6));
  const kind = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (kind) throw new InputError(`${name} is ${kind}, not a text file. Check that it is the right file.`);
}

export function tooLarge(name: string, maxBytes: number): InputError {
  const limit = maxBytes.toLocaleString('en');
  return new InputError(
    `${name} is too large: the limit is ${limit} bytes. Check that it is the right file.`,
  );
}

/** Digits and punctuation leave every other byte of UTF-16 zero, and no other text holds zeros. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  bytes.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) * 8 <= bytes.length) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

const markedEncoding = (bytes: Uint8Array) =>
  MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte))?.[0];

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless streaming, some Node releases read Windows-1252 as Latin-1 and lose the euro sign and quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** Reads text that is not Unicode as Windows-1252. That is a guess, but all code pages agree on the digits. */
function decodeLegacy(bytes: Uint8Array, name: string): DecodedText {
  const text = decodeAs('windows-1252', bytes) ?? '';
  const line = text.split(/\r\n?|\n/).findIndex((row) => /\P{ASCII}/u.test(row)) + 1;
  const guess = `${name} is not UTF-8, so it was read as Windows-1252.`;
  return { text, note: `${guess} If letters look wrong, as they may on line ${line}, save it as UTF-8.` };
}

/** Text as editors and spreadsheets save it. `name` is what messages call the file. */
export function decodeText(bytes: Uint8Array, name = 'The file'): DecodedText {
  refuseBinary(bytes, name);
  const marked = markedEncoding(bytes);
  const encoding = marked ?? unmarkedUtf16(bytes);
  const text = decodeAs(encoding ?? 'utf-8', bytes);
  const isBinary = text === undefined ? !marked && bytes.includes(0) : text.includes('\0');
  if (isBinary) throw new InputError(`${name} is not a text file. ${SAVE_AS_UTF8}`);
  if (text !== undefined) return { text };
  if (encoding === undefined) return decodeLegacy(bytes, name);
  const problem = encoding === 'utf-32' ? 'is in UTF-32' : `is not valid ${encoding.toUpperCase()}`;
  throw new InputError(`${name} ${problem}. ${SAVE_AS_UTF8}`);
}

/** A decoder for a file that is read in pieces. Its start decides the encoding, and a bad byte reads as U+FFFD. */
export function decoderFor(start: Uint8Array, name: string) {
  refuseBinary(start, name);
  const encoding = markedEncoding(start) ?? unmarkedUtf16(start);
  if (encoding === 'utf-32') throw new InputError(`${name} is in UTF-32. ${SAVE_AS_UTF8}`);
  return new TextDecoder(encoding);
}

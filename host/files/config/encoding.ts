type Encoder = (text: string) => Buffer;

const utf8: Encoder = (text) => Buffer.from(text);
const utf16le: Encoder = (text) => Buffer.from(text, 'utf16le');
const utf16be: Encoder = (text) => utf16le(text).swap16();

/** The encoder, with or without a byte-order mark, that turns `text` back into the `bytes` it was read from. */
export function encoderOf(bytes: Buffer, text: string): Encoder {
  const unicode = [utf8, utf16le, utf16be]
    .flatMap((encode): Encoder[] => [encode, (plain) => encode(`\ufeff${plain}`)])
    .find((encode) => encode(text).equals(bytes));
  if (unicode) return unicode;
  // A legacy code page has one byte a character. Edits add only ASCII, so the file shows every other byte needed.
  const byteOf = new Map([...text].map((char, i) => [char, bytes[i]]));
  return (changed) => Buffer.from([...changed].map((char) => byteOf.get(char) ?? char.charCodeAt(0)));
}

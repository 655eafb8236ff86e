export const START = 0x1f000;

/** What looks like Espruino for a board, and does nothing but loop. */
export function application(board) {
  const bytes = Buffer.alloc(512, 0x11);
  // The vectors, a branch to itself, then where the variables' first values are and go.
  const words = [0x2000fff0, START + 9, 0xe7fe, START + 384, 0x20004000, 0x20004080];
  words.forEach((word, i) => bytes.writeUInt32LE(word, 4 * i));
  bytes.write(`${board}\0 2v29.7 (c) 2025`, 256, 'latin1');
  return bytes;
}

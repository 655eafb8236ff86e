// Bytes as latin1 text, which is how a board's console and Storage hold them. None of this needs Node.

export const textOf = (bytes: Uint8Array): string =>
  bytes.reduce((text, byte) => text + String.fromCharCode(byte), '');

export function bytesOfText(text: string): Uint8Array {
  // Each virtual board passes its whole firmware through this as it boots, and `Uint8Array.from` is many times slower.
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export const base64Of = (bytes: Uint8Array): string => btoa(textOf(bytes));

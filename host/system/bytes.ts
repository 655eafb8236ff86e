// Bytes as latin1 text, which is how a board's console and Storage hold them. None of this needs Node.

export const textOf = (bytes: Uint8Array): string =>
  bytes.reduce((text, byte) => text + String.fromCharCode(byte), '');

export const bytesOfText = (text: string): Uint8Array => Uint8Array.from(text, (char) => char.charCodeAt(0));

export const base64Of = (bytes: Uint8Array): string => btoa(textOf(bytes));

const HEX = '[0-9a-fA-F]';

/** A Bluetooth address, or the UUID that macOS gives a device in its place. */
export const ADDRESS_PATTERN = new RegExp(`^(${HEX}{2}([:-]?${HEX}{2}){5}|${HEX}{8}(-?${HEX}{4}){6})$`);

/** One spelling for each board: `c4:7f:51:0a:5c:1e`, or 32 digits on macOS. */
export function canonicalAddress(address: string): string {
  const digits = address.toLowerCase().replace(/[:-]/g, '');
  return digits.length === 12 ? digits.replace(/..(?!$)/g, '$&:') : digits;
}

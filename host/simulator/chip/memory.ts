// The nRF52832's memory, as Espruino lays it out with the S132 SoftDevice. It uses an nRF52833 as one with more RAM.

export const FLASH_BYTES = 0x80000;
export const PAGE_BYTES = 0x1000;
/** Espruino's vector table. The SoftDevice lies below it. */
export const APPLICATION_START = 0x1f000;
const BOOTLOADER_START = 0x78000;
export const RAM_START = 0x20000000;
/** FICR, which the factory writes, then UICR. */
export const FACTORY_START = 0x10000000;
export const DEVICE_ADDRESS = FACTORY_START + 0xa4;

export const hex = (value: number): string => `0x${value.toString(16)}`;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** What the chip would answer with its HardFault exception. */
export class HardFault extends Error {}

export class Memory {
  readonly ram: Uint8Array;
  readonly factory = new Uint8Array(2 * PAGE_BYTES).fill(0xff);

  constructor(
    readonly flash: Uint8Array,
    serialNumber: number,
    ramBytes: number,
  ) {
    this.ram = new Uint8Array(ramBytes);
    const words = {
      0x10: PAGE_BYTES,
      0x14: FLASH_BYTES / PAGE_BYTES,
      0x60: serialNumber,
      0xa4: serialNumber,
      0xa8: 0xc000,
      0x1014: BOOTLOADER_START,
      // The reset pin, which an MDBT42Q would otherwise set at its first boot.
      0x1200: 21,
      0x1204: 21,
    };
    for (const [offset, value] of Object.entries(words)) this.setU32(FACTORY_START + Number(offset), value);
  }

  /** A view of the chip's memory, not a copy. */
  bytes(address: number, length: number): Uint8Array {
    const start = address >= RAM_START ? RAM_START : address >= FACTORY_START ? FACTORY_START : 0;
    const region = start === RAM_START ? this.ram : start ? this.factory : this.flash;
    if (address - start + length > region.length) throw new HardFault(`no memory at ${hex(address)}`);
    return region.subarray(address - start, address - start + length);
  }

  u8(address: number): number {
    return this.bytes(address, 1)[0];
  }

  u16(address: number): number {
    return viewOf(this.bytes(address, 2)).getUint16(0, true);
  }

  u32(address: number): number {
    return viewOf(this.bytes(address, 4)).getUint32(0, true);
  }

  set(address: number, bytes: ArrayLike<number>): void {
    if (address < FACTORY_START) throw new HardFault(`a write to flash at ${hex(address)}`);
    this.bytes(address, bytes.length).set(bytes);
  }

  setU16(address: number, value: number): void {
    this.set(address, [value, value >> 8]);
  }

  setU32(address: number, value: number): void {
    this.set(address, [value, value >> 8, value >> 16, value >> 24]);
  }
}

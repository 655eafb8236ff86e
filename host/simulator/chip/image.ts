import { existsSync, readFileSync, statSync } from 'node:fs';
import CRC32 from 'crc-32';
import { BOARD_KINDS, BOARD_TITLES, type BoardKind, BOARDS } from '../../files/config/boards.js';
import { fileError, HardwareError, InputError, messageOf } from '../../system/errors.js';
import { type Segments, segmentsOf } from './image-file.js';
import { APPLICATION_START, FLASH_BYTES, PAGE_BYTES, RAM_START, viewOf } from './memory.js';

/** Espruino, as built for one board. */
export interface ChipImage {
  readonly kind: BoardKind;
  readonly version: string;
  /** All of a blank board's flash. */
  readonly flash: Uint8Array;
  readonly crc: number;
}

export const WHERE_TO_GET_IMAGE = `Download the .zip or .hex for ${BOARD_TITLES} from https://www.espruino.com/Download.`;

/** The largest file that is read. Even an ELF with all of its debugging data is smaller. */
const MOST_FILE_BYTES = 64 * 2 ** 20;
/** Storage ends here. Pairings and the bootloader follow, and neither is used. */
const STORAGE_END = 0x76000;
/** Storage has ten pages or more. */
const LATEST_STORAGE_START = STORAGE_END - 10 * PAGE_BYTES;
/** The startup code's constants come within this of its start. */
const STARTUP_BYTES = 128;
/** The linker may pad the variables by this much. */
const PADDING_BYTES = 64;

const MOST_RAM_BYTES = Math.max(...BOARD_KINDS.map((kind) => BOARDS[kind].ramBytes));
const isInRam = (address: number) => address > RAM_START && address <= RAM_START + MOST_RAM_BYTES;

/** Gives the flash, and where the application ends in it. */
function layOut(segments: Segments): { flash: Uint8Array; end: number } {
  const flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  let end = APPLICATION_START;
  for (const [address, bytes] of segments) {
    const [from, to] = [Math.max(address, APPLICATION_START), Math.min(address + bytes.length, STORAGE_END)];
    if (from >= to) continue;
    flash.set(bytes.subarray(from - address, to - address), from);
    end = Math.max(end, to);
  }
  return { flash, end };
}

/** The variables' first values come last. The startup code names their place in flash, and their span in RAM. */
function isCut(flash: DataView, entry: number, end: number): boolean {
  for (let at = entry & ~3; at < entry + STARTUP_BYTES; at += 4) {
    const [source, first, last] = [0, 4, 8].map((offset) => flash.getUint32(at + offset, true));
    if (source < FLASH_BYTES && isInRam(first) && isInRam(last))
      return source + last - first - PADDING_BYTES > end;
  }
  return false;
}

/** Some builds of Puck.js test the board's sensors at each boot, until the word before Storage says that they passed. */
function passFactoryTest(flash: DataView, end: number): void {
  for (let at = APPLICATION_START; at + 4 <= end; at += 4) {
    const flag = flash.getUint32(at, true);
    if (flag >= end && flag < LATEST_STORAGE_START && (flag + 4) % PAGE_BYTES === 0)
      return flash.setUint32(flag, 0);
  }
}

function imageOf(file: Buffer): ChipImage {
  const segments = segmentsOf(file);
  if (!segments) throw new Error('it is not a DFU .zip, a .hex or an ELF');
  const { flash, end } = layOut(segments);
  const words = viewOf(flash);
  const entry = words.getUint32(APPLICATION_START + 4, true);
  if (
    !isInRam(words.getUint32(APPLICATION_START, true)) ||
    entry < APPLICATION_START ||
    entry >= STORAGE_END
  ) {
    throw new Error('it holds no program for the nRF52832');
  }
  if (entry >= end || isCut(words, entry, end)) throw new Error('its program is cut short');
  const text = Buffer.from(flash.subarray(APPLICATION_START, end)).toString('latin1');
  const kind = BOARD_KINDS.find((kind) => text.includes(`${kind.toUpperCase()}\0`));
  const version = / (\dv\d\d[\w.]*) \(c\) /.exec(text)?.[1];
  if (!kind || !version) throw new Error(`it is not Espruino for ${BOARD_TITLES}`);
  if (BOARDS[kind].hasFactoryTest) passFactoryTest(words, end);
  return { kind, version, flash, crc: CRC32.buf(flash) };
}

export function loadImage(path: string): ChipImage {
  if (!existsSync(path)) throw new HardwareError(`There is no image at ${path}.\n${WHERE_TO_GET_IMAGE}`);
  let file;
  try {
    const stats = statSync(path);
    // Reading a pipe or a device might never end.
    const isPlausible = stats.isDirectory() || (stats.isFile() && stats.size <= MOST_FILE_BYTES);
    file = isPlausible ? readFileSync(path) : Buffer.alloc(0);
  } catch (error) {
    throw fileError('read', path, error);
  }
  try {
    return imageOf(file);
  } catch (error) {
    const reason = messageOf(error).split('\n')[0].slice(0, 120).replace(/\.$/, '');
    throw new InputError(`${path} is not a whole image that can be used: ${reason}.\n${WHERE_TO_GET_IMAGE}`);
  }
}

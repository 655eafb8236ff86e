// Stack and memory, read from RAM alone: the images that users download have no symbols.
import { APPLICATION_START, type Memory, RAM_START, viewOf } from './memory.js';

const PAINT = 0xa5;
/** More than the startup code has used by the time it first calls the SoftDevice. */
const STARTUP_STACK_BYTES = 2048;

/** Measures the stack: RAM starts out filled with a pattern, the paint, and what is left shows the depth. */
export class StackGauge {
  /** The stack grows down to here, where Espruino's variables end. As an offset into RAM. */
  private bottom?: number;
  private readonly top: number;
  private leastBeforeBytes = Infinity;

  constructor(private readonly memory: Memory) {
    this.top = memory.u32(APPLICATION_START) - RAM_START;
  }

  get totalBytes(): number {
    return this.top - (this.bottom ?? this.top);
  }

  get leastFreeBytes(): number {
    if (this.bottom === undefined) return this.leastBeforeBytes;
    const painted = this.memory.ram.subarray(this.bottom).findIndex((byte) => byte !== PAINT);
    return Math.min(this.leastBeforeBytes, painted & ~3);
  }

  get hasOverflowed(): boolean {
    const { ram } = this.memory;
    return this.bottom !== undefined && (ram[this.bottom] !== PAINT || ram[this.bottom + 4] !== PAINT);
  }

  /** A loss of power wipes all of RAM. A reset leaves it, but the stack is painted again. */
  paint(isAll: boolean): void {
    this.leastBeforeBytes = this.leastFreeBytes;
    if (isAll) this.memory.ram.fill(PAINT);
    else this.memory.ram.fill(PAINT, this.bottom ?? this.top, this.top);
  }

  /** To be called once the startup code has cleared the variables. */
  findBottom(): void {
    const below = this.memory.ram.subarray(0, this.top - STARTUP_STACK_BYTES);
    this.bottom ??= (below.findLastIndex((byte) => byte !== PAINT) + 4) & ~3;
  }

  restart(stackPointer: number): void {
    this.leastBeforeBytes = Infinity;
    if (this.bottom !== undefined) this.memory.ram.fill(PAINT, this.bottom, stackPointer - RAM_START);
  }
}

/** Espruino's array of variables. Each block ends in 16 bits of flags, which are 0 if it is free. */
interface Blocks {
  readonly start: number;
  readonly size: number;
  readonly count: number;
  /** Where a free block holds the number of the next, from 1. */
  readonly nextAt: number;
}

/** The sizes that Espruino's releases have given a block on these boards. */
const LAYOUTS = [12, 13, 14].map((size) => ({ size, nextAt: 4 })).concat({ size: 16, nextAt: 8 });
const TELLING_RUN = 64;

/** Blocks that were never used each name the one after, which nothing else in RAM does for long. */
function findBlocks(ram: DataView): Blocks | undefined {
  for (const { size, nextAt } of LAYOUTS) {
    for (let at = 0; at + size * (TELLING_RUN + 1) < ram.byteLength; at++) {
      const next = ram.getUint16(at, true);
      let run = 1;
      while (at + run * size + 2 <= ram.byteLength && ram.getUint16(at + run * size, true) === next + run)
        run++;
      const start = at - nextAt - (next - 2) * size;
      if (run >= TELLING_RUN && start >= 0) return { start, size, nextAt, count: next + run - 1 };
    }
  }
  return undefined;
}

/** Slices between searches for the array. */
const SEARCH_EVERY = 500;
/** A slice allocates no more than this, except for a flat string, which then stays for a while. */
const BLOCKS_PER_SLICE = 2;
const MOST_SKIPPED_SLICES = 64;
/** The interpreter takes over a hundred instructions for each block, so little is missed in these. */
const LEAST_SKIPPED_SLICES = 4;

/** Counts the blocks in use, garbage included, more often the nearer they are to their peak. */
export class BlockGauge {
  peak = 0;
  private blocks?: Blocks;
  private slicesToSkip = SEARCH_EVERY;
  private readonly ram: DataView;

  constructor(memory: Memory) {
    this.ram = viewOf(memory.ram);
  }

  get total(): number {
    return this.blocks?.count ?? 0;
  }

  get used(): number {
    const { ram, blocks } = this;
    if (!blocks || !this.isSetUp(blocks)) return 0;
    const { start, size, count, nextAt } = blocks;
    const mask = 2 ** (32 - Math.clz32(count)) - 1;
    const flagsAt = start + size - 2;
    // A flat string's data follows its header, which starts with its length. Zeros there look like the flags
    // of a free block, but do not name another.
    let [used, dataEnd] = [0, 0];
    for (let offset = 0; offset < count * size; offset += size) {
      if (ram.getUint16(flagsAt + offset)) {
        const length = ram.getUint32(start + offset, true);
        if (length < count * size) dataEnd = Math.max(dataEnd, offset + size + length);
        used++;
      } else if (offset < dataEnd) {
        const next = ram.getUint16(start + offset + nextAt, true) & mask;
        if (next === 0 || next > count || ram.getUint16(flagsAt + (next - 1) * size)) used++;
      }
    }
    return used;
  }

  /** The startup code is about to clear RAM, and blocks that are half cleared would count as used. */
  lookAway(): void {
    this.slicesToSkip = SEARCH_EVERY;
  }

  /** To be called after each slice. */
  sample(): void {
    if (--this.slicesToSkip > 0) return;
    if (!this.blocks) {
      const found = findBlocks(this.ram);
      if (found && this.isSetUp(found)) this.blocks = found;
      else return void (this.slicesToSkip = SEARCH_EVERY);
    }
    const { used } = this;
    this.peak = Math.max(this.peak, used);
    const slicesToPeak = (this.peak - used) / BLOCKS_PER_SLICE;
    this.slicesToSkip = Math.max(LEAST_SKIPPED_SLICES, Math.min(MOST_SKIPPED_SLICES, slicesToPeak));
  }

  /** The first block is the global object, which is made once all are linked. */
  private isSetUp({ start, size }: Blocks): boolean {
    const flags = this.ram.getUint16(start + size - 2);
    return flags !== 0 && flags !== PAINT * 0x101;
  }
}

// Works around a fault of Unicorn 2.0. If a run's count ends inside an IT block that leaves its translated block,
// the rest of the IT block runs, but the program counter stays at the last instruction whose condition held.
// Going on from there would run that instruction again, with no condition.
import type { Memory } from './memory.js';

const isIt = (first: number) => first >> 8 === 0xbf && (first & 0xf) !== 0;
const sizeOf = (first: number) => (first >> 11 >= 0b11101 ? 4 : 2);
/** The lowest set bit of an IT mask tells how many instructions are left. */
const lengthOf = (mask: number) => (mask === 0 ? 0 : 4 - Math.log2(mask & -mask));

/** The IT mask, as the status register holds it: 0 outside an IT block. */
export const itMaskOf = (xpsr: number): number => ((xpsr >> 8) & 0b1100) | ((xpsr >> 25) & 0b11);

export class ItBlocks {
  /** For each instruction in an IT block: the addresses of all in that block, then that of the one after. */
  private readonly blocks = new Map<number, number[]>();

  constructor(private readonly memory: Memory) {}

  /** Takes a stretch that Unicorn has translated. Nothing else tells code from the constants between it. */
  learn(start: number, bytes: number): void {
    const { memory } = this;
    for (let at = start; at < start + bytes; at += sizeOf(memory.u16(at))) {
      if (!isIt(memory.u16(at))) continue;
      const block = [at + 2];
      for (let left = lengthOf(memory.u16(at) & 0xf); left > 0; left--) {
        const member = block.at(-1)!;
        this.blocks.set(member, block);
        block.push(member + sizeOf(memory.u16(member)));
      }
    }
  }

  /** Where a run that says it stopped at `pc` has to go on. */
  resumeAt(pc: number, xpsr: () => number): number {
    const block = this.blocks.get(pc);
    if (!block) return pc;
    // A branch that was taken can be taken again.
    return this.isBranch(pc) ? pc : block[block.length - 1 - lengthOf(itMaskOf(xpsr()))];
  }

  /** B or BL. Any other branch has set the program counter. */
  private isBranch(at: number): boolean {
    const opcode = this.memory.u16(at) >> 11;
    return opcode === 0b11100 || (opcode === 0b11110 && (this.memory.u16(at + 2) & 0x9000) === 0x9000);
  }
}

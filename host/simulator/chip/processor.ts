import { Interrupts, PRIORITY_SHIFT, THREAD_PRIORITY } from './interrupts.js';
import { ItBlocks, itMaskOf } from './it-blocks.js';
import {
  APPLICATION_START,
  FACTORY_START,
  HardFault,
  hex,
  type Memory,
  PAGE_BYTES,
  RAM_START,
} from './memory.js';
import type { Timeline } from './timeline.js';
import { ACCESS, Cpu, REGISTER, type Unicorn } from './unicorn.js';

/** With this figure, the four timings in Espruino's README_JIT.md come out within 5%. */
const CYCLES_PER_INSTRUCTION = 2.3;
const MS_PER_INSTRUCTION = CYCLES_PER_INSTRUCTION / 64_000;

/** Unicorn does not say how far a run has got, so time stands still and interrupts wait within a slice: 9 µs. */
const SLICE_INSTRUCTIONS = 256;
/** An interrupt that is held back is looked at again this soon. */
const MASKED_INSTRUCTIONS = 32;

/** What an interrupt pushes, with the FPU's registers. */
const FRAME_BYTES = 0x68;
/** The ROM table, where the startup code looks for the chip's revision. Zeros mean that no erratum applies. */
const ROM_TABLE = 0xf0000000;
/** Handlers return to a breakpoint, in a page that the real chip does not have. */
const HANDLER_RETURN = 0x00100000;
const BREAKPOINT = [0x00, 0xbe];
const SYSTEM_REGISTERS = 0xe0000000;
const EXCEPTION = { svc: 2, breakpoint: 7 };
/** The SoftDevice's calls run at this priority, so making one from a priority as urgent is a fault. */
const SVC_PRIORITY = 4;
const RESET_SLOT = 0;
/** Nordic's delay is a row of NOPs that takes a microsecond, in a loop that counts down r0. */
const DELAY_LOOP = { nop: 0xbf00, countDown: 0x3801 };

/** The rest of the chip. */
interface Surroundings {
  read(address: number): number;
  write(address: number, value: number): void;
  /** Gives the call's result. */
  supervisorCall(number: number, a: number, b: number, c: number, d: number): number;
}

/** The Cortex-M4: Unicorn runs its instructions, and this counts them and takes its interrupts. */
export class Processor {
  interrupts = new Interrupts();
  /** The instructions run since the processor was made. */
  instructions = 0;
  /** Why the CPU has stopped for good. Espruino's handler of a hard fault is an endless loop. */
  fault?: string;
  /** Flash that is being written halts the CPU. */
  stalledUntilMs = 0;
  private readonly cpu: Cpu;
  private readonly itBlocks: ItBlocks;
  private pc = 0;
  /** Where each handler that is running will return to. */
  private returns: number[] = [];
  /** Until the first call of the SoftDevice. */
  private isStarting = true;
  private isAsleep = false;
  private hadInterrupt = false;
  private isCutShort = false;
  private hasReturned = false;
  /** Unicorn may have stopped short of the end of a store, which it then repeats. That must precede the handler. */
  private isInStore = false;

  constructor(
    unicorn: Unicorn,
    private readonly memory: Memory,
    private readonly timeline: Timeline,
    private readonly surroundings: Surroundings,
  ) {
    this.itBlocks = new ItBlocks(memory);
    const cpu = (this.cpu = new Cpu(unicorn, {
      read: (address, size) =>
        address >= SYSTEM_REGISTERS ? this.interrupts.read(address, size) : surroundings.read(address),
      write: (address, size, value) =>
        address >= SYSTEM_REGISTERS
          ? this.writeSystemRegister(address, size, value)
          : surroundings.write(address, value),
      exception: (number) => this.onException(number),
      translated: (address, bytes) => address !== HANDLER_RETURN && this.itBlocks.learn(address, bytes),
    }));
    const returnPage = new Uint8Array(PAGE_BYTES);
    returnPage.set(BREAKPOINT);
    cpu.mapMemory(0, memory.flash, ACCESS.read | ACCESS.run);
    cpu.mapMemory(HANDLER_RETURN, returnPage, ACCESS.read | ACCESS.run);
    cpu.mapMemory(FACTORY_START, memory.factory, ACCESS.read);
    cpu.mapMemory(RAM_START, memory.ram, ACCESS.read | ACCESS.write | ACCESS.run);
    cpu.mapMemory(ROM_TABLE, new Uint8Array(PAGE_BYTES), ACCESS.read);
    cpu.mapRegisters(0x40000000, 0x40000);
    cpu.mapRegisters(0x50000000, PAGE_BYTES);
    cpu.mapRegisters(SYSTEM_REGISTERS, 0x10000);
    cpu.save(RESET_SLOT);
  }

  get stackPointer(): number {
    return this.cpu.get(REGISTER.sp);
  }

  /** Whether the CPU has nothing to run until an alarm fires, or something reaches it from outside. */
  get isIdle(): boolean {
    if (this.fault || this.stalledUntilMs > this.timeline.nowMs) return true;
    return this.isAsleep && !this.interrupts.isAnyWaiting;
  }

  reset(): void {
    this.interrupts = new Interrupts();
    this.returns = [];
    this.fault = undefined;
    this.stalledUntilMs = 0;
    this.isStarting = true;
    this.isAsleep = this.hadInterrupt = this.isInStore = false;
    this.cpu.restore(RESET_SLOT);
    this.cpu.set(REGISTER.sp, this.memory.u32(APPLICATION_START));
    this.pc = this.memory.u32(APPLICATION_START + 4);
  }

  /** Runs one slice, and moves time on by it. */
  step(): void {
    const { cpu, timeline } = this;
    const { isInStore } = this;
    const isHeldBack = !isInStore && this.interrupts.isAnyWaiting && !this.takeInterrupt();
    const untilAlarm = Math.ceil((timeline.nextMs - timeline.nowMs) / MS_PER_INSTRUCTION);
    const most = isInStore ? 1 : isHeldBack ? MASKED_INSTRUCTIONS : SLICE_INSTRUCTIONS;
    let count = Math.max(1, Math.min(most, untilAlarm));
    this.isCutShort = this.hasReturned = this.isInStore = false;
    const error = cpu.run(this.pc, count);
    if (this.hasReturned) {
      cpu.restore(this.interrupts.active.length);
      this.interrupts.active.pop();
      this.pc = this.returns.pop()!;
    } else this.pc = this.itBlocks.resumeAt(cpu.get(REGISTER.pc), () => cpu.get(REGISTER.xpsr));
    if (error) this.fault = `${error.replace(/ \(.*/, '').toLowerCase()} near ${hex(this.pc)}`;
    // A slice that was cut short counts as half, which is right on average.
    if (this.isCutShort) count = Math.ceil(count / 2);
    this.instructions += count;
    this.interrupts.countCycles(count * CYCLES_PER_INSTRUCTION);
    timeline.advanceTo(timeline.nowMs + count * MS_PER_INSTRUCTION);
    if (this.isStarting && !this.fault) this.skipDelay();
  }

  /** Sleeps until the next interrupt, unless there has been one since the last call. */
  sleep(): void {
    this.isAsleep = !this.hadInterrupt;
    this.hadInterrupt = false;
    if (this.isAsleep) this.endSlice();
  }

  stall(untilMs: number): void {
    this.stalledUntilMs = untilMs;
    this.endSlice();
  }

  close(): void {
    this.cpu.close();
  }

  /** An interrupt that the program itself brings about cannot wait: Nordic's timers rely on its having run. */
  private writeSystemRegister(address: number, size: number, value: number): void {
    const wasWaiting = this.interrupts.isAnyWaiting;
    this.interrupts.write(address, size, value);
    if (wasWaiting || !this.interrupts.isAnyWaiting) return;
    this.isInStore = true;
    this.endSlice();
  }

  /** A micro:bit starts with seconds of NOPs. These would be slow to run, and take less than the usual cycles each. */
  private skipDelay(): void {
    const { cpu, memory, timeline } = this;
    const start = this.pc & ~1;
    let end = start;
    while (end < memory.flash.length && memory.u16(end) === DELAY_LOOP.nop) end += 2;
    if (end === start || memory.u16(end) !== DELAY_LOOP.countDown) return;
    timeline.advanceTo(timeline.nowMs + (cpu.get(REGISTER.r0) - 1) / 1000);
    cpu.set(REGISTER.r0, 1);
  }

  private endSlice(): void {
    this.isCutShort = true;
    this.cpu.stop();
  }

  /** An exception must be more urgent than this to be taken. */
  private currentPriority(): number {
    if (this.cpu.get(REGISTER.primask) & 1) return 0;
    const masked = this.cpu.get(REGISTER.basepri) >> PRIORITY_SHIFT || THREAD_PRIORITY;
    return Math.min(masked, this.interrupts.priority);
  }

  /** False if it is masked for the moment. One that waits for a handler to return needs no watching. */
  private takeInterrupt(): boolean {
    const { cpu, interrupts } = this;
    if (itMaskOf(cpu.get(REGISTER.xpsr))) return false;
    const limit = this.currentPriority();
    const exception = interrupts.take(limit);
    const wasAsleep = this.isAsleep;
    this.isAsleep = false;
    if (exception === undefined) return limit === interrupts.priority;
    this.hadInterrupt ||= !wasAsleep;
    this.returns.push(this.pc);
    cpu.save(interrupts.active.length);
    cpu.set(REGISTER.sp, (this.stackPointer - FRAME_BYTES) & ~7);
    cpu.set(REGISTER.lr, HANDLER_RETURN | 1);
    cpu.set(REGISTER.ipsr, exception);
    this.pc = this.memory.u32(APPLICATION_START + 4 * exception);
    return true;
  }

  private onException(number: number): void {
    const { cpu } = this;
    const pc = cpu.get(REGISTER.pc);
    try {
      if (number === EXCEPTION.breakpoint && pc === HANDLER_RETURN && this.interrupts.active.length > 0) {
        this.hasReturned = true;
        return this.endSlice();
      }
      if (number !== EXCEPTION.svc) throw new HardFault('an instruction that cannot run');
      if (this.currentPriority() <= SVC_PRIORITY)
        throw new HardFault('a SoftDevice call with interrupts off');
      this.isStarting = false;
      const [a, b, c, d] = [0, 1, 2, 3].map((i) => cpu.get(REGISTER.r0 + i));
      cpu.set(REGISTER.r0, this.surroundings.supervisorCall(this.memory.u8(pc - 2), a, b, c, d));
    } catch (error) {
      this.endSlice();
      if (!(error instanceof HardFault)) throw error;
      this.fault = `${error.message} near ${hex(pc)}`;
    }
  }
}

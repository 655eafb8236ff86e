// The Unicorn CPU emulator, as far as a Cortex-M4 needs it. The numbers are those of unicorn.h and arm.h.
import { HardwareError } from '../../system/errors.js';

export const REGISTER = { lr: 10, pc: 11, sp: 12, r0: 66, ipsr: 114, xpsr: 120, primask: 123, basepri: 124 };
export const ACCESS = { read: 1, write: 2, run: 4 };

const ARCH_ARM = 1;
const MODE_THUMB_M_CLASS = 16 | 32;
const SET_CPU_MODEL = 7 | (1 << 26) | (1 << 30);
const CORTEX_M4 = 9;
const HOOK_EXCEPTIONS = 1;
const HOOK_TRANSLATIONS = 1 << 15;
/** An end address that holds no code, so that a run ends only by its count or by `stop`. */
const NOWHERE = 0xfffffff0;

const LIBRARY_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['', '/opt/homebrew/lib/', '/usr/local/lib/'].map((folder) => `${folder}libunicorn.2.dylib`),
  win32: ['unicorn.dll'],
};

/** What the running code reaches outside its own memory. */
interface Outside {
  read(address: number, bytes: number): number;
  write(address: number, bytes: number, value: number): void;
  /** By QEMU's numbers. The program counter is past an `SVC`, and at any other instruction. */
  exception(number: number): void;
  /** Unicorn is about to run this code for the first time. */
  translated(address: number, bytes: number): void;
}

/** One set of callbacks serves every CPU, as koffi has room for only so many. */
let running: Outside;

async function openLibrary(path?: string) {
  const { default: koffi } = await import('koffi').catch(() => {
    throw new HardwareError(
      'The chip fleet needs the optional package koffi, which is not installed. Run: npm install koffi',
    );
  });
  const names = path ? [path] : (LIBRARY_NAMES[process.platform] ?? ['libunicorn.so.2']);
  for (const name of names) {
    try {
      const library = koffi.load(name);
      if (library.func('uint uc_version(void *, void *)')(null, null) >>> 24 === 2) return { koffi, library };
    } catch {
      // The library may load under the next name.
    }
  }
  throw new HardwareError(
    `The chip fleet needs version 2 of the Unicorn CPU emulator, and ${names[0]} is not that, or not there.\n` +
      'Install it (apt install libunicorn2, or brew install unicorn), or set UNICORN_LIBRARY to its file.',
  );
}

async function bind(path?: string) {
  const { koffi, library } = await openLibrary(path);
  // Handles are declared as integers, which koffi passes faster than pointers.
  const func = (name: string, parameters: string) => library.func(`int uc_${name}(${parameters})`);
  const callback = (result: string, parameters: string[], body: (...values: number[]) => unknown) =>
    koffi.register(body, koffi.pointer(koffi.proto(result, ['size_t', ...parameters, 'size_t'])));
  return {
    open: func('open', 'int, int, void *'),
    close: func('close', 'size_t'),
    control: func('ctl', 'size_t, int, ...'),
    map: func('mem_map_ptr', 'size_t, uint64_t, size_t, uint32_t, void *'),
    mapRegisters: func('mmio_map', 'size_t, uint64_t, size_t, void *, size_t, void *, size_t'),
    hook: func('hook_add', 'size_t, void *, int, void *, size_t, uint64_t, uint64_t, ...'),
    get: func('reg_read', 'size_t, int, void *'),
    set: func('reg_write', 'size_t, int, void *'),
    start: func('emu_start', 'size_t, uint64_t, uint64_t, uint64_t, size_t'),
    stop: func('emu_stop', 'size_t'),
    newContext: func('context_alloc', 'size_t, void *'),
    freeContext: func('context_free', 'size_t'),
    save: func('context_save', 'size_t, size_t'),
    restore: func('context_restore', 'size_t, size_t'),
    explain: library.func('const char *uc_strerror(int)'),
    onRead: callback(
      'uint64_t',
      ['uint64_t', 'uint'],
      (_, at, bytes, base) => running.read(base + at, bytes) >>> 0,
    ),
    onWrite: callback('void', ['uint64_t', 'uint', 'uint64_t'], (_, at, bytes, value, base) =>
      running.write(base + at, bytes, value >>> 0),
    ),
    onException: callback('void', ['uint32_t'], (_, number) => running.exception(number)),
    onTranslation: callback('void', ['size_t', 'size_t'], (_, block) => {
      const [address, , sizes] = koffi.decode(BigInt(block), 'uint32_t', 3);
      running.translated(address, sizes >>> 16);
    }),
  };
}

export type Unicorn = Awaited<ReturnType<typeof bind>>;

const bound = new Map<string | undefined, Promise<Unicorn>>();

/** Rejects with a HardwareError that says how to get what is missing. */
export function loadUnicorn(path = process.env.UNICORN_LIBRARY): Promise<Unicorn> {
  if (!bound.has(path)) bound.set(path, bind(path));
  return bound.get(path)!;
}

const word = new Uint32Array(new ArrayBuffer(8));
const handle = new BigUint64Array(word.buffer);

export class Cpu {
  private readonly engine: number;
  private readonly contexts: number[] = [];
  /** Unicorn holds pointers into these. */
  private readonly mapped: Uint8Array[] = [];

  constructor(
    private readonly unicorn: Unicorn,
    private readonly outside: Outside,
  ) {
    this.check(unicorn.open(ARCH_ARM, MODE_THUMB_M_CLASS, handle));
    this.engine = Number(handle[0]);
    this.check(unicorn.control(this.engine, SET_CPU_MODEL, 'int', CORTEX_M4));
    this.check(unicorn.hook(this.engine, handle, HOOK_EXCEPTIONS, unicorn.onException, 0, 1, 0));
    this.check(unicorn.hook(this.engine, handle, HOOK_TRANSLATIONS, unicorn.onTranslation, 0, 1, 0));
  }

  mapMemory(address: number, memory: Uint8Array, access: number): void {
    this.mapped.push(memory);
    this.check(this.unicorn.map(this.engine, address, memory.length, access, memory));
  }

  mapRegisters(address: number, bytes: number): void {
    const { mapRegisters, onRead, onWrite } = this.unicorn;
    this.check(mapRegisters(this.engine, address, bytes, onRead, address, onWrite, address));
  }

  get(register: number): number {
    this.unicorn.get(this.engine, register, word);
    return word[0];
  }

  set(register: number, value: number): void {
    word[0] = value;
    this.unicorn.set(this.engine, register, word);
  }

  /** Gives the reason if an instruction could not run. */
  run(from: number, instructions: number): string | undefined {
    running = this.outside;
    const error = this.unicorn.start(this.engine, (from | 1) >>> 0, NOWHERE, 0, instructions);
    return error ? this.unicorn.explain(error) : undefined;
  }

  /** Ends the run in progress. */
  stop(): void {
    this.unicorn.stop(this.engine);
  }

  /** Keeps every register in a numbered slot. */
  save(slot: number): void {
    if (!this.contexts[slot]) {
      this.check(this.unicorn.newContext(this.engine, handle));
      this.contexts[slot] = Number(handle[0]);
    }
    this.unicorn.save(this.engine, this.contexts[slot]);
  }

  restore(slot: number): void {
    this.unicorn.restore(this.engine, this.contexts[slot]);
  }

  close(): void {
    this.contexts.forEach((context) => this.unicorn.freeContext(context));
    this.unicorn.close(this.engine);
  }

  private check(error: number): void {
    if (error) throw new HardwareError(`Unicorn cannot make another chip: ${this.unicorn.explain(error)}.`);
  }
}

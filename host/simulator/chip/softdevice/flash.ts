import type { Random } from '../../../model/random.js';
import { APPLICATION_START, FLASH_BYTES, PAGE_BYTES } from '../memory.js';
import type { Wiring } from '../peripherals/peripheral.js';
import { type Calls, ERROR } from './calls.js';

// The longest times in the chip's data sheet, about.
const ERASE_MS = 85;
const WORD_MS = 0.068;
/** The SoftDevice first finds a gap in the radio's work. */
const SCHEDULING_MS = 0.3;

interface Operation {
  readonly startMs: number;
  readonly durationMs: number;
  /** Does this share of the work. */
  perform(share: number): void;
}

/** Erasing and writing take time, so a reset or a loss of power can leave either half done. */
export class FlashWriter {
  private operation?: Operation;
  private readonly finished;

  readonly calls: Calls = {
    0x28: (page) => {
      if (page * PAGE_BYTES >= FLASH_BYTES) return ERROR.invalidAddress;
      if (page * PAGE_BYTES < APPLICATION_START) return ERROR.forbidden;
      const bytes = this.wiring.memory.bytes(page * PAGE_BYTES, PAGE_BYTES);
      this.begin(ERASE_MS, (share) => {
        if (share >= 1) bytes.fill(0xff);
        else
          for (let bit = 0; bit < 8 * PAGE_BYTES; bit++)
            if (this.random() < share) bytes[bit >> 3] |= 1 << (bit & 7);
      });
    },
    0x29: (to, from, words) => {
      if ((to | from) & 3 || to + 4 * words > FLASH_BYTES) return ERROR.invalidAddress;
      if (words === 0 || 4 * words > PAGE_BYTES) return ERROR.invalidLength;
      if (to < APPLICATION_START) return ERROR.forbidden;
      const { memory } = this.wiring;
      const data = memory.bytes(from, 4 * words).slice();
      this.begin(words * WORD_MS, (share) => {
        for (let i = 0; i < 4 * Math.floor(share * words); i++) memory.flash[to + i] &= data[i];
      });
    },
  };

  constructor(
    private readonly wiring: Wiring,
    private readonly random: Random,
    private readonly stall: (untilMs: number) => void,
    onFinished: () => void,
  ) {
    this.finished = wiring.alarm(() => {
      this.operation!.perform(1);
      this.operation = undefined;
      onFinished();
    });
  }

  get isBusy(): boolean {
    return this.operation !== undefined;
  }

  interrupt(): void {
    const { operation } = this;
    operation?.perform(Math.max(0, (this.wiring.nowMs() - operation.startMs) / operation.durationMs));
  }

  private begin(durationMs: number, perform: Operation['perform']): void {
    const startMs = this.wiring.nowMs() + SCHEDULING_MS;
    this.operation = { startMs, durationMs, perform };
    this.finished.set(startMs + durationMs);
    this.stall(startMs + durationMs);
  }
}

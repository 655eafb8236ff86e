import { FIRMWARE_FILE } from '../../../../shared/wire/settings.js';
import { type BoardFacts, BOARDS, DEFAULT_BOARD } from '../../../files/config/boards.js';
import type { Random } from '../../../model/random.js';
import type { Service } from '../../../radio/radio.js';
import { textOf } from '../../../system/bytes.js';
import type { Cancel, Clock } from '../../../system/clock.js';
import type { Board, BoardConnection, BoardOptions, Central } from '../board.js';
import { Peripheral, randomAddress } from '../peripheral.js';
import { Interpreter } from './interpreter.js';

interface VirtualBoardOptions extends BoardOptions {
  readonly clock: Clock;
  /** The board's hardware random numbers. */
  readonly random: Random;
  /** Wall time after which a robogram is made to throw. Here an endless loop would hang the host too. */
  readonly robogramLimitMs?: number;
}

const MAX_KEPT_ERRORS = 100;

/** A board in this process: the firmware runs unchanged, against simulated hardware and on the given clock. */
export class VirtualBoard implements Board {
  /** The files in the board's Storage. */
  readonly files: Map<string, string>;
  /** The first exceptions that the program did not catch. */
  readonly errors: unknown[] = [];
  private readonly facts: BoardFacts;
  private interpreter?: Interpreter;
  private cancelRestart?: Cancel;
  private address?: string;

  private readonly peripheral = new Peripheral({
    connected: () => {
      this.interpreter?.repl.clearLine();
      this.interpreter?.emit('connect');
    },
    disconnected: () => this.interpreter?.emit('disconnect'),
    written: (service, packet) => {
      if (service === 'robot') this.interpreter?.receive(packet);
      else this.interpreter?.receiveOnUart(textOf(packet));
    },
  });

  constructor(private readonly options: VirtualBoardOptions) {
    this.files = new Map(Object.entries(options.files ?? {}));
    this.facts = BOARDS[options.kind ?? DEFAULT_BOARD];
  }

  /** The name that its program advertises in place of Espruino's. */
  get chosenName(): string | undefined {
    return this.interpreter?.name;
  }

  /** What its display shows: a bit for each LED, row by row from the top left. */
  get picture(): number {
    return this.interpreter?.pins.picture ?? 0;
  }

  async powerOn({ buttonHeld = false } = {}): Promise<void> {
    if (this.interpreter) return;
    this.peripheral.powerOn();
    this.start(buttonHeld ? undefined : FIRMWARE_FILE);
  }

  powerOff(): void {
    this.cancelRestart?.();
    this.interpreter?.halt();
    this.interpreter = undefined;
    this.peripheral.powerOff();
  }

  pressButton(button = 'BTN1'): void {
    this.interpreter?.pressButton(button);
  }

  offers(service: Service): boolean {
    return this.peripheral.offers(service);
  }

  accept(central: Central): BoardConnection | undefined {
    return this.peripheral.accept(central);
  }

  async close(): Promise<void> {
    this.powerOff();
  }

  private start(file?: string): void {
    const { clock, random, onPin, i2cDevice, encodersMm, robogramLimitMs } = this.options;
    this.interpreter?.halt();
    this.peripheral.setRobotService(false);
    this.interpreter = new Interpreter({
      board: this.facts,
      clock,
      random,
      onPin,
      i2cDevice,
      encodersMm,
      files: this.files,
      address: () => (this.address ??= this.options.address ?? randomAddress(random)),
      peripheral: this.peripheral,
      onError: (error) => this.errors.length < MAX_KEPT_ERRORS && this.errors.push(error),
      restart: (next) => this.whenIdle(() => this.start(next)),
      reboot: () =>
        this.whenIdle(() => {
          this.powerOff();
          void this.powerOn();
        }),
    });
    if (file) this.interpreter.run(file);
    if (robogramLimitMs) this.interpreter.realm.limit?.('gatherR2', robogramLimitMs);
  }

  private whenIdle(restart: () => void): void {
    this.cancelRestart?.();
    this.cancelRestart = this.options.clock.after(0, restart);
  }
}

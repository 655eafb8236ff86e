import {
  decodeAnswer,
  decodeCell,
  encodeCell,
  encodeView,
  FAULT_PIECE_CHARS,
  OUT_OF_MEMORY,
  OUT_OF_STACK,
} from '../../shared/wire/messages.js';
import { LOOK, MOVE, REPORT } from '../../shared/wire/protocol.js';
import { GatherbotError } from '../system/errors.js';
import { counted } from '../system/words.js';
import { failedWith, LinkError } from '../radio/link/error.js';
import type { RobotLink } from '../radio/link/link.js';
import { RobogramError } from '../model/consult.js';
import type { Look, RobotStatus } from '../model/fleet.js';
import type { Answer, Point, View } from '../model/types.js';
import { withVisibility } from './robogram/adapter.js';
import { outermostFirst } from './tower-order.js';

/** A board that reboots this often within one request has a fault, such as a flat battery. */
const MAX_TRIES = 8;
/** A board keeps its cell in 32 bits. */
const MAX_CELL = 2 ** 31 - 1;

/** The fixes for a robogram that is correct, but too large for a board. */
const SHORTAGE_FIXES = new Map([
  [
    OUT_OF_STACK,
    "The robogram's calls nest too deep for its board. Use loops in place of callbacks, and fewer functions that call functions.",
  ],
  [OUT_OF_MEMORY, 'Make the robogram keep fewer arrays and objects.'],
]);

const KEEPS_REBOOTING = 'it keeps rebooting';
/** All that a board keeps of an exception. */
const FAULT_CHARS = 8 * FAULT_PIECE_CHARS;

/** What went wrong with a robogram that answers this view on the host, if the error is its doing. */
function boardTrouble(error: unknown): string[] | undefined {
  if (failedWith(error, 'silent') && (error.wasBusy || error.message === KEEPS_REBOOTING)) {
    const sign = error.wasBusy ? 'stayed connected' : 'kept restarting, as it also does on a flat battery';
    return [
      'gave no answer',
      `The board ${sign}. This computer answers that view, so the robogram is too slow for a board, or loops only there.`,
    ];
  }
  if (!failedWith(error, 'fault')) return undefined;
  const fix = SHORTAGE_FIXES.get(error.message);
  if (fix) return [`ran ${error.message}`, fix];
  const cut = error.message.length < FAULT_CHARS ? '' : `... (a board keeps ${FAULT_CHARS} characters)`;
  return [
    'failed',
    `The board says: ${error.message}${cut}`,
    'This computer answers that view. See "Where a board differs" in docs/reference/robogram-language.md.',
  ];
}

/** One board as a robot of the model. Its calls reject with a LinkError when the board cannot be reached. */
export class RemoteRobot {
  /** Out of the run: `silent` robots may come back, `dismissed` ones never. */
  absence?: 'silent' | 'dismissed';
  /** How often it has been dropped for silence since its last move. */
  silences = 0;
  private light: RobotStatus['light'] = 'off';
  /** The link's count of reboots when the board was last told its cell. */
  private placedAt?: number;
  private isStopped = false;

  constructor(
    readonly name: string,
    /** Where it last reported, or was put. */
    public cell: Point,
    readonly link: RobotLink,
  ) {}

  private get isPlaced(): boolean {
    return this.placedAt === this.link.reboots;
  }

  /** Sets the robot's cell. The board is told before its next request. */
  place(cell: Point): void {
    this.cell = cell;
    this.placedAt = undefined;
  }

  async report(): Promise<void> {
    this.adopt(await this.ask(decodeCell, REPORT));
  }

  async look(view: View, { robogram, activation }: Partial<Look> = {}): Promise<Answer> {
    this.light = 'looking';
    try {
      const sent = robogram ? withVisibility(view) : outermostFirst(view);
      const answer = await this.ask(decodeAnswer, LOOK, encodeView(sent));
      this.light = answer[0] === 0 && answer[1] === 0 ? 'staying' : 'moving';
      return answer;
    } catch (error) {
      this.light = 'off';
      const trouble = robogram && boardTrouble(error);
      if (trouble) throw new RobogramError(robogram, { view, activation, name: this.name }, trouble);
      if (!failedWith(error, 'fault')) throw error;
      const fix = SHORTAGE_FIXES.get(error.message);
      if (fix) {
        const towers = counted(view.xs.length, 'tower');
        throw new GatherbotError(`Robot ${this.name} ran ${error.message} on a view of ${towers}. ${fix}`);
      }
      throw new GatherbotError(
        `The robogram failed on robot ${this.name}: ${error.message}`,
        `The view: ${JSON.stringify(view)}`,
        { cause: 'unnamed-robogram' },
      );
    }
  }

  async move(to: Point): Promise<void> {
    if (to.some((value) => Math.abs(value) > MAX_CELL)) {
      throw new GatherbotError(`Robot ${this.name} was sent to ${to}, beyond the last cell, ±${MAX_CELL}.`);
    }
    this.light = 'moving';
    this.adopt(await this.ask(decodeCell, MOVE, encodeCell(to)));
    this.silences = 0;
    this.light = 'off';
  }

  /** Stops the robot for good: later calls reject. */
  stop(): Promise<void> {
    this.isStopped = true;
    this.light = 'off';
    return this.link.stop();
  }

  status(): RobotStatus {
    const { connected, connecting, hello, roundTripMs } = this.link;
    return {
      link: this.absence ? 'lost' : connected ? 'connected' : connecting ? 'connecting' : 'idle',
      batteryPercent: hello?.batteryPercent,
      firmware: hello?.firmwareCrc.toString(16).padStart(8, '0'),
      roundTripMs,
      light: this.light,
    };
  }

  /** Takes the reported cell, unless the robot has been placed elsewhere since it was asked. */
  private adopt(reported: Point): void {
    if (this.isPlaced) this.cell = reported;
  }

  /** A board that has rebooted no longer knows its cell, so it is told that and then asked again. */
  private async ask<T>(
    decode: (reply: DataView) => T | undefined,
    type: number,
    body?: Uint8Array,
  ): Promise<T> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      try {
        while (!this.isPlaced) {
          const { cell } = this;
          await this.request(MOVE, encodeCell(cell));
          if (this.cell === cell) this.placedAt = this.link.reboots;
        }
        const result = decode(await this.request(type, body));
        if (result === undefined) throw new LinkError('version', 'its replies are malformed');
        return result;
      } catch (error) {
        if (this.isStopped || !failedWith(error, 'rebooted', 'interrupted')) throw error;
      }
    }
    throw new LinkError('silent', KEEPS_REBOOTING);
  }

  private request(type: number, body?: Uint8Array): Promise<DataView> {
    return this.isStopped ? Promise.reject(new LinkError('interrupted')) : this.link.request(type, body);
  }
}

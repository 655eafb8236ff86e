import { LOCKED_TEXT, PACKET_BYTES } from '../../../shared/wire/protocol.js';
import { bytesOfText, textOf } from '../../system/bytes.js';
import { HardwareError } from '../../system/errors.js';
import { LinkError } from '../../radio/link/error.js';
import { withoutFlowControl } from '../../radio/link/uart.js';
import type { Connection } from '../../radio/radio.js';
import type { Cancel, Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { type EspruinoTools, loadTools, type SerialDevice } from './tools.js';

/**
 * How long the board may take to answer a command. The slowest command compacts Storage, which rewrites its ten pages.
 */
const ANSWER_MS = 15_000;

/**
 * The longest string literal in a command. The command adds under 160 characters, and the board's input queue 2 bytes
 * to every 20. The radio's events share that queue, and overflowed its 1,024 bytes beside a literal of 760.
 */
const LITERAL_CHARS = 480;

/** More than the longest text that is waited for. */
const KEPT_CHARS = 100;

/**
 * A board's console, through the `espruino` package. One command is in flight at a time, and each is
 * shorter than the board's input queue of 1,024 bytes, so the queue cannot overflow.
 */
export class Repl {
  private readonly tools: EspruinoTools;
  private readonly unload: Cancel;
  private fail!: (error: unknown) => void;
  /** The package itself never reports a lost link. */
  private readonly failed = new Promise<never>((_, reject) => (this.fail = reject));
  private toTools?: (data: ArrayBuffer) => void;
  private output = '';
  private awaited?: { readonly sign: string; readonly found: () => void };

  constructor(
    private readonly connection: Connection,
    private readonly clock: Clock,
  ) {
    ({ tools: this.tools, unload: this.unload } = loadTools(this.device(), clock));
    this.failed.catch(() => {});
    void connection.closed.then(() => this.fail(new LinkError('lost')));
  }

  /** Logs in if there is a password. */
  async open(password?: string): Promise<void> {
    // Watch for the login from the start, since the console may still be refusing a repeat of the request that unlocked
    // it.
    const loggedIn = password && this.printed('Logged in');
    await this.connection.listen('repl', (packet) => this.receive(withoutFlowControl(packet)));
    await new Promise<void>((resolve) => this.tools.Core.Serial.open('board', resolve));
    this.tools.Core.Serial.setSlowWrite(false, true);
    if (!loggedIn) return;
    // The empty line is refused, and takes with it whatever was left half typed.
    this.tools.Core.Serial.write(`\n${password}\n`);
    await this.inTime(loggedIn);
  }

  close(): void {
    this.toTools = undefined;
    this.unload();
  }

  /** Ctrl-C: breaks out of a busy program, and drops a half-typed line. */
  interrupt(): void {
    this.tools.Core.Serial.write('\x03');
  }

  /** The value of an expression on the board. Rejects with a `fault` if it throws there. */
  async evaluate<T>(expression: string, limitMs = ANSWER_MS): Promise<T> {
    const guarded = `(()=>{try{return[(${expression})]}catch(e){return""+e}})()`;
    const answered = new Promise<string | undefined>((resolve) =>
      this.tools.Core.Utils.executeExpression(guarded, resolve, { minTimeout: limitMs / 1000 }),
    );
    const result = parseAnswer(await Promise.race([answered, this.failed]));
    if (Array.isArray(result)) return result[0] as T;
    throw typeof result === 'string' ? new LinkError('fault', result) : new LinkError('silent');
  }

  /** Evaluates an expression that has the board print `sign` afterwards, and waits for that. */
  async evaluateUntil(expression: string, sign: string): Promise<void> {
    const printed = this.printed(sign);
    await this.evaluate(expression);
    await this.inTime(printed);
  }

  /** The expressions that write a file to Storage, a chunk each. The first sets the file's size. */
  chunksOf(name: string, content: string): string[] {
    const quote = this.tools.Core.Utils.toJSONishString;
    const chunks: string[] = [];
    for (let offset = 0, length = 0; offset < content.length; offset += length) {
      length = LITERAL_CHARS;
      const literal = () => quote(content.slice(offset, offset + length));
      // An escape takes at most four characters, so this never gives up more than it must.
      while (literal().length > LITERAL_CHARS) length -= Math.ceil((literal().length - LITERAL_CHARS) / 4);
      const place = offset === 0 ? `0,${content.length}` : offset;
      chunks.push(`require("Storage").write(${quote(name)},${literal()},${place})`);
    }
    return chunks;
  }

  private printed(sign: string): Promise<void> {
    return new Promise((found) => (this.awaited = { sign, found }));
  }

  private inTime(work: Promise<void>): Promise<void> {
    return within(this.clock, ANSWER_MS, Promise.race([work, this.failed]), () => new LinkError('silent'));
  }

  private receive(packet: Uint8Array): void {
    this.output = this.output.slice(-KEPT_CHARS) + textOf(packet);
    if (this.awaited && this.output.includes(this.awaited.sign)) {
      this.awaited.found();
      this.awaited = undefined;
      this.output = '';
    } else if (!this.awaited && this.output.includes(LOCKED_TEXT)) {
      this.fail(new LinkError('refused', 'its console is locked'));
    }
    this.toTools?.(Uint8Array.from(packet).buffer);
  }

  private device(): SerialDevice {
    return {
      name: 'gatherbot',
      maxWriteLength: PACKET_BYTES,
      getPorts: (found) => found([{ path: 'board' }]),
      open: (_, opened, received) => {
        this.toTools = received;
        opened({});
      },
      write: (text, written) => {
        this.connection.write('repl', bytesOfText(text)).then(() => this.toTools && written(), this.fail);
      },
      close: () => {},
    };
  }
}

function parseAnswer(json?: string): unknown {
  try {
    return JSON.parse(json ?? 'null');
  } catch {
    throw new HardwareError('its answer was garbled');
  }
}

import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { FRAME_END, FRAME_START, INBOX, TYPED, type ShimMessage } from './shim.js';

interface ProcessEvents {
  message(message: ShimMessage): void;
  /** What the REPL prints, as latin1. */
  output(text: string): void;
}

/** The size of a batch: about what a board's input queue holds. The shim keeps a whole batch in memory. */
const BATCH_CHARS = 700;
const CTRL_C = '\x03';

/** One run of the desktop interpreter, from power on to power off. */
export class EspruinoProcess {
  /** Resolves when the process has gone, for whatever reason. */
  readonly exited: Promise<void>;
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private readonly lines: string[] = [];
  private isInboxBusy = false;
  private isDead = false;
  /** The start of a message whose end has yet to come. */
  private partial = '';

  constructor(
    program: string,
    args: readonly string[],
    private readonly folder: string,
    private readonly events: ProcessEvents,
  ) {
    rmSync(join(folder, INBOX), { force: true });
    // In a group of its own, so that Ctrl-C reaches the host alone, which then stops the robots in order.
    const detached = process.platform !== 'win32';
    this.child = spawn(program, args, { cwd: folder, stdio: ['pipe', 'pipe', 'ignore'], detached });
    this.exited = new Promise<void>((resolve) =>
      this.child.on('error', () => resolve()).on('exit', () => resolve()),
    );
    // A broken pipe shows as the process's exit, so its error is ignored.
    this.child.stdin.on('error', () => {});
    this.child.stdout.setEncoding('latin1').on('data', (text: string) => this.read(text));
  }

  type(bytes: Uint8Array): void {
    const text = Buffer.from(bytes);
    // Ctrl-C bypasses the inbox, since it has to reach a program that is too busy to let the shim run.
    if (text.toString() === CTRL_C) this.child.stdin.write(text);
    else this.post(TYPED + text.toString('base64'));
  }

  post(line: string): void {
    this.lines.push(line);
    if (this.isInboxBusy) return;
    this.isInboxBusy = true;
    setImmediate(() => this.deliver());
  }

  kill(): void {
    this.isDead = true;
    this.child.kill('SIGKILL');
  }

  private deliver(): void {
    this.isInboxBusy = this.lines.length > 0;
    if (!this.isInboxBusy || this.isDead) return;
    let batch = '';
    while (this.lines.length > 0 && batch.length < BATCH_CHARS) batch += `${this.lines.shift()}\n`;
    const draft = join(this.folder, `${INBOX}.new`);
    writeFileSync(draft, batch);
    renameSync(draft, join(this.folder, INBOX));
  }

  private read(chunk: string): void {
    let text = this.partial + chunk;
    while (!this.isDead) {
      const start = text.indexOf(FRAME_START);
      const printed = start < 0 ? text : text.slice(0, start);
      if (printed) this.events.output(printed);
      text = text.slice(printed.length);
      const end = text.indexOf(FRAME_END);
      if (end < 0) break;
      this.dispatch(text.slice(1, end));
      text = text.slice(end + 1);
    }
    this.partial = text;
  }

  private dispatch(json: string): void {
    let message: ShimMessage;
    try {
      message = JSON.parse(json) as ShimMessage;
    } catch {
      // The program has printed the frame's bytes itself.
      return this.events.output(json);
    }
    if (message[0] === 'read') this.deliver();
    else this.events.message(message);
  }
}

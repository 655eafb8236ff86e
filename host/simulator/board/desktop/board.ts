import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { HardwareError } from '../../../system/errors.js';
import type { Service } from '../../../radio/radio.js';
import { findEspruino } from '../../../system/programs.js';
import type { Board, BoardConnection, BoardOptions, Central } from '../board.js';
import { Peripheral, randomAddress } from '../peripheral.js';
import { EspruinoProcess } from './process.js';
import { BUTTON, CONNECTED, DISCONNECTED, shimSource, type ShimMessage } from './shim.js';

/** Booting takes a few hundredths of a second. This only ends the wait for a program that never will. */
const BOOT_DEADLINE_MS = 20_000;
const SCRIPT = 'script.js';

/** What must still be done if this program exits with boards open. */
const cleanUps = new Set<() => void>();
process.on('exit', () => cleanUps.forEach((cleanUp) => cleanUp()));

function requireEspruino(): string {
  const program = findEspruino();
  if (program) return program;
  const named = process.env.ESPRUINO_BIN;
  const text = named
    ? `ESPRUINO_BIN is ${named}, which is not a program.`
    : 'There is no espruino-desktop on PATH.';
  throw new HardwareError({ text, cause: 'no-desktop-espruino' });
}

/** A board that is a real desktop Espruino process, with its own Storage in a temporary folder. */
export class DesktopBoard implements Board {
  private readonly program = requireEspruino();
  private folder?: string;
  private process?: EspruinoProcess;
  private wantsPower = false;
  /** Power changes, one after another: two processes must never share the Storage file. */
  private settled: Promise<unknown> = Promise.resolve();
  private readonly raisedPins = new Set<string>();
  /** Connections that the shim has not acknowledged. Until it has, its packets are meant for an earlier one. */
  private unseenConnections = 0;
  private onReady?: () => void;

  private readonly peripheral = new Peripheral({
    connected: () => {
      this.unseenConnections++;
      this.process?.post(CONNECTED);
    },
    disconnected: () => this.process?.post(DISCONNECTED),
    written: (service, packet) => {
      if (service === 'repl') this.process?.type(packet);
      else this.process?.post(Buffer.from(packet).toString('base64'));
    },
  });

  constructor(private readonly options: BoardOptions = {}) {}

  powerOn({ buttonHeld = false } = {}): Promise<void> {
    this.wantsPower = true;
    const started = this.settled.then(async () => {
      if (!this.folder) await this.install();
      if (this.wantsPower && !this.process) await this.start(buttonHeld);
    });
    this.settled = started.catch(() => {});
    return started;
  }

  powerOff(): void {
    const { process } = this;
    this.wantsPower = false;
    this.process = undefined;
    process?.kill();
    this.settled = Promise.all([this.settled, process?.exited]);
    this.releasePins();
    this.peripheral.powerOff();
  }

  pressButton(): void {
    this.process?.post(BUTTON);
  }

  offers(service: Service): boolean {
    return this.peripheral.offers(service);
  }

  accept(central: Central): BoardConnection | undefined {
    return this.peripheral.accept(central);
  }

  async close(): Promise<void> {
    this.powerOff();
    await this.settled;
    this.cleanUp();
  }

  private readonly cleanUp = (): void => {
    cleanUps.delete(this.cleanUp);
    this.process?.kill();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    this.folder = undefined;
  };

  /** Has the interpreter itself write the first files to its Storage. */
  private async install(): Promise<void> {
    const folder = (this.folder = mkdtempSync(join(tmpdir(), 'gatherbot-board-')));
    cleanUps.add(this.cleanUp);
    const files = {
      '.boot0': shimSource(
        this.options.onPin !== undefined,
        this.options.address ?? randomAddress(Math.random),
      ),
      ...this.options.files,
    };
    const writes = Object.entries(files).map(([name, text]) => {
      const base64 = Buffer.from(text, 'latin1').toString('base64');
      return `require("Storage").write(${JSON.stringify(name)}, atob("${base64}"));\n`;
    });
    writeFileSync(join(folder, SCRIPT), writes.join(''));
    const options = { cwd: folder, timeout: BOOT_DEADLINE_MS, killSignal: 'SIGKILL' } as const;
    await promisify(execFile)(this.program, [SCRIPT], options).catch(() => Promise.reject(this.bootError()));
    writeFileSync(join(folder, SCRIPT), '');
  }

  private async start(buttonHeld: boolean): Promise<void> {
    // Given a script, the interpreter skips .bootcde just as a board does with its button held.
    const process = new EspruinoProcess(this.program, buttonHeld ? [SCRIPT] : [], this.folder!, {
      message: (message) => this.handle(message),
      output: (text) => this.peripheral.notify('repl', Buffer.from(text, 'latin1')),
    });
    this.process = process;
    this.unseenConnections = 0;
    const deadline = setTimeout(() => process.kill(), BOOT_DEADLINE_MS);
    const isReady = await new Promise<boolean>((resolve) => {
      this.onReady = () => resolve(true);
      void process.exited.then(() => resolve(false));
    });
    clearTimeout(deadline);
    const hasFailed = !isReady && this.process === process;
    void process.exited.then(() => this.process === process && this.powerOff());
    if (hasFailed) throw this.bootError();
  }

  private bootError(): HardwareError {
    return new HardwareError(
      `${this.program} did not boot. It must be Espruino's desktop build, 2v29 or later (see docs/reference/fleets.md), ` +
        'and a robogram must not loop outside its functions.',
    );
  }

  private handle(message: ShimMessage): void {
    if (this.unseenConnections > 0 && ['notify', 'hang-up'].includes(message[0])) return;
    switch (message[0]) {
      case 'connected':
        return void this.unseenConnections--;
      case 'reset':
        this.releasePins();
        return this.peripheral.setRobotService(false);
      case 'ready':
        this.peripheral.powerOn();
        return this.onReady?.();
      case 'service':
        return this.peripheral.setRobotService(message[1]);
      case 'notify':
        return this.peripheral.notify('robot', Buffer.from(message[1], 'base64'));
      case 'pin':
        if (message[2]) this.raisedPins.add(message[1]);
        return this.options.onPin?.(message[1], message[2], message[3] ?? undefined, message[4]);
      case 'hang-up':
        return this.peripheral.hangUp();
      case 'reboot':
        this.powerOff();
        // A board that cannot start again stays silent, as a real one would.
        return void this.powerOn().catch(() => {});
    }
  }

  private releasePins(): void {
    for (const pin of this.raisedPins) this.options.onPin?.(pin, 0);
    this.raisedPins.clear();
  }
}

import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import CRC32 from 'crc-32';
import { NOTIFY_UUID, SERVICE_UUID, WRITE_UUID } from '../../../../shared/wire/protocol.js';
import { FIRMWARE_FILE } from '../../../../shared/wire/settings.js';
import type { BoardFacts } from '../../../files/config/boards.js';
import type { Random } from '../../../model/random.js';
import type { Clock } from '../../../system/clock.js';
import { SIMULATED_ENCODERS } from '../../../boards/driver/stand-ins.js';
import type { BoardOptions } from '../board.js';
import { i2cMaster } from './i2c.js';
import type { Peripheral } from '../peripheral.js';
import { PinTimer } from './pin-timer.js';
import { Pins } from './pins.js';
import { Registers } from './registers.js';
import { Repl } from './repl.js';
import { createStorage } from './storage.js';
import { Timers } from './timers.js';
import { createRealm } from '../../../system/realm.js';
import { base64Of, bytesOfText } from '../../../system/bytes.js';

const BATTERY_PERCENT = 100;
const SUPPLY_VOLTS = 3;

/** The parts of a board that outlive a reset of its interpreter. */
interface Hardware extends Pick<BoardOptions, 'onPin' | 'i2cDevice' | 'encodersMm'> {
  readonly board: BoardFacts;
  readonly clock: Clock;
  readonly random: Random;
  readonly files: Map<string, string>;
  readonly address: () => string;
  readonly peripheral: Peripheral;
  /** Told of each exception that the program did not catch. */
  readonly onError: (error: unknown) => void;
  /** Once this interpreter is idle, starts a new one on the given file, or on none. The connection stays. */
  readonly restart: (file?: string) => void;
  readonly reboot: () => void;
}

type Data = string | number | ArrayLike<number> | ArrayBuffer | Data[];
type Characteristic = { value?: Uint8Array; notify?: boolean; onWrite?: (event: object) => void };
type Services = Record<string, Record<string, Characteristic | undefined> | undefined>;

function toBytes(data: Data): Uint8Array {
  if (typeof data === 'string') return bytesOfText(data);
  if (Array.isArray(data)) return concatBytes(...data.map(toBytes));
  return new Uint8Array(typeof data === 'number' ? [data] : data).slice();
}

/** A board's program from boot to reset, in a JavaScript context of its own that offers Espruino's globals. */
export class Interpreter {
  readonly realm = createRealm();
  readonly repl: Repl;
  readonly pins: Pins;
  /** The name that the program has chosen to advertise. */
  name?: string;
  private readonly timers: Timers;
  private readonly pinTimer: PinTimer;
  private readonly listeners: [event: string, listener: (value?: unknown) => void][] = [];
  private onWrite?: Characteristic['onWrite'];
  /** With the console off the UART, the program gets what the UART receives, and what it prints goes nowhere. */
  private isConsoleOnUart = true;

  constructor(private readonly hardware: Hardware) {
    this.pins = new Pins(hardware.board, hardware.onPin);
    this.timers = new Timers(hardware.clock, (callback) => this.guard(callback));
    this.pinTimer = new PinTimer(hardware.clock, (pin, level) =>
      this.guard(() => this.pins.write(pin, level)),
    );
    this.repl = new Repl({
      evaluate: (line) => this.guard(() => this.realm.run(line)),
      output: (text) => this.isConsoleOnUart && hardware.peripheral.notify('repl', toBytes(text)),
    });
    Object.assign(this.realm.globals, this.pins.globals(), this.timers.globals(), this.globals());
    Object.assign(this.realm.run('Math') as object, { random: hardware.random });
  }

  run(file: string): void {
    const code = this.hardware.files.get(file);
    if (code === undefined) return;
    this.guard(() => this.realm.run(code, file));
  }

  halt(): void {
    this.timers.clearAll();
    this.pinTimer.clearAll();
    this.pins.release();
  }

  emit(event: string, value?: unknown): void {
    for (const [name, listener] of this.listeners) if (name === event) this.guard(() => listener(value));
  }

  receiveOnUart(text: string): void {
    if (this.isConsoleOnUart) this.repl.input(text);
    else this.emit('data', text);
  }

  receive(packet: Uint8Array): void {
    this.guard(() => this.onWrite?.({ data: Uint8Array.from(packet).buffer }));
  }

  pressButton(button: string): void {
    this.guard(() => this.pins.pressButton(button));
  }

  private guard(task: () => unknown): unknown {
    try {
      return task();
    } catch (error) {
      this.hardware.onError(error);
      const handlers = this.listeners.filter(([name]) => name === 'uncaughtException');
      for (const [, handler] of handlers) handler(error);
      if (handlers.length === 0) this.repl.print('Uncaught', error);
      return undefined;
    }
  }

  private globals(): object {
    const { board, files, peripheral, random, restart, reboot } = this.hardware;
    const on = (event: string, listener: () => void) => void this.listeners.push([event, listener]);
    const print = (...values: unknown[]) => this.repl.print(...values);
    const modules: Record<string, object> = {
      Storage: createStorage(files),
      timer: this.pinTimer.module(),
      ...(board.hasCrypto && { crypto: { SHA256: (data: Data) => sha256(toBytes(data)).buffer } }),
    };
    const { send, ...I2C1 } = i2cMaster(this.hardware.i2cDevice);
    const registers = new Registers(this.hardware.clock, this.pins, { send });
    return {
      I2C1,
      peek32: (address: number) => registers.read(address),
      poke32: (address: number, value: number) => registers.write(address, value),
      [SIMULATED_ENCODERS]: this.hardware.encodersMm,
      NRF: { on, ...this.radio() },
      Bluetooth: {
        on,
        emit: (event: string, value: unknown) => this.emit(event, value),
        write: (data: Data) => peripheral.notify('repl', toBytes(data)),
      },
      E: {
        CRC32: (data: Data) => CRC32.buf(toBytes(data)) >>> 0,
        toUint8Array: (...parts: Data[]) => toBytes(parts),
        clip: (value: number, least: number, most: number) => Math.min(most, Math.max(least, value)),
        hwRand: () => (random() * 2 ** 32) | 0,
        getBattery: () => BATTERY_PERCENT,
        setPassword: (password?: string) => this.repl.setPassword(password),
        lockConsole: () => this.repl.lock(),
        setConsole: (device: unknown) =>
          void (this.isConsoleOnUart = device === this.realm.globals.Bluetooth),
        enableWatchdog: () => {},
        kickWatchdog: () => {},
        getAddressOf: (variable: unknown) => registers.addressOf(variable),
        on,
        getErrorFlags: () => [],
        reboot,
      },
      process: { on, env: { BOARD: 'VIRTUAL', VERSION: '2v29' } },
      Modules: {
        addCached: (name: string, code: string) => {
          modules[name] = this.realm.run(`(function(exports){${code};return exports})({})`) as object;
        },
      },
      require: (name: string) => modules[name],
      print,
      console: { log: print },
      btoa: (data: Data) => base64Of(toBytes(data)),
      atob: (text: string) => atob(text),
      load: (file = FIRMWARE_FILE) => restart(file),
      reset: () => restart(),
    };
  }

  private radio(): object {
    const { peripheral, clock, address } = this.hardware;
    return {
      setServices: (services?: Services) => {
        this.onWrite = services?.[SERVICE_UUID]?.[WRITE_UUID]?.onWrite;
        peripheral.setRobotService(this.onWrite !== undefined);
      },
      updateServices: (services: Services) => {
        if (!peripheral.offers('robot')) throw new Error("Can't update services until BLE restart");
        const { value, notify } = services[SERVICE_UUID]?.[NOTIFY_UUID] ?? {};
        if (value && notify) peripheral.notify('robot', Uint8Array.from(value));
      },
      disconnect: () => peripheral.isConnected && void clock.after(0, () => peripheral.hangUp()),
      setAdvertising: (_: object, options?: { name?: string }) => void (this.name = options?.name),
      setConnectionInterval: () => {},
      getBattery: () => SUPPLY_VOLTS,
      getAddress: address,
    };
  }
}

/// <reference types="web-bluetooth" />
import { BOARDS } from '../../files/config/boards.js';
import { type Clock, sleep } from '../../system/clock.js';
import { HardwareError, messageOf } from '../../system/errors.js';
import { GATT } from '../ble/services.js';
import { GattConnection } from '../gatt-connection.js';
import type { Connection, Radio, Service } from '../radio.js';

/** A browser connects and discovers in one step. Windows may take 7 s over it, and nothing else sets a limit. */
const CONNECT_MS = 15_000;
/** A browser reports the end of a link before the system has ended it, and would hand back the same one. */
const HANG_UP_MS = 300;

/** Chromium forgets a board that has had no link for 180 s, and on Linux BlueZ does after 30 s. */
const REMIND_EVERY_MS = 20_000;
/** What Chromium says of a board that it has forgotten, whether or not the board is in range. */
const FORGOTTEN = /no longer in range/;

/** A browser answers whether it has an adapter at once, unless its Bluetooth has hung. */
const HUNG_AFTER_MS = 5000;
export const HUNG =
  'The browser’s Bluetooth has stopped answering, until this page is reloaded. The set-up is kept.';

class WebConnection extends GattConnection {
  private readonly listening = new AbortController();

  constructor(
    private readonly device: BluetoothDevice,
    clock: Clock,
  ) {
    super(clock);
  }

  async open(): Promise<void> {
    const server = await this.call('connecting', () => this.device.gatt!.connect(), CONNECT_MS);
    this.device.addEventListener('gattserverdisconnected', () => void this.close(), this.whileOpen);
    await this.call('reading its services', () => this.discover(server), CONNECT_MS);
  }

  close(): Promise<void> {
    if (this.isOver) return this.closed;
    this.abandon();
    this.listening.abort();
    const wasConnected = this.device.gatt!.connected;
    // This also calls off an attempt, which would otherwise wait for the board for ever.
    this.device.gatt!.disconnect();
    void sleep(this.clock, wasConnected ? HANG_UP_MS : 0).then(this.markClosed);
    return this.closed;
  }

  private get whileOpen() {
    return { signal: this.listening.signal };
  }

  /** Discovery runs on each connection, since a disconnect makes every characteristic invalid. */
  private async discover(server: BluetoothRemoteGATTServer): Promise<void> {
    const found = await server.getPrimaryServices();
    for (const [name, gatt] of Object.entries(GATT)) {
      const characteristics =
        (await found.find(({ uuid }) => uuid === gatt.service)?.getCharacteristics()) ?? [];
      const [write, notify] = [gatt.write, gatt.notify].map((wanted) =>
        characteristics.find(({ uuid }) => uuid === wanted),
      );
      if (!write || !notify) continue;
      let listener: ((packet: Uint8Array) => void) | undefined;
      const onValue = () => {
        const { buffer, byteOffset, byteLength } = notify.value!;
        listener?.(new Uint8Array(buffer, byteOffset, byteLength).slice());
      };
      (notify as EventTarget).addEventListener('characteristicvaluechanged', onValue, this.whileOpen);
      this.pipes.set(name as Service, {
        write: (packet) =>
          write[gatt.isAcknowledged ? 'writeValueWithResponse' : 'writeValueWithoutResponse'](packet.slice()),
        subscribe(onPacket) {
          listener = onPacket;
          return notify.startNotifications();
        },
      });
    }
    this.requireService();
  }
}

/** Web Bluetooth. It shows no addresses, so a board has one only once `assign` has given it. */
export class WebRadio implements Radio {
  readonly remindEveryMs = REMIND_EVERY_MS;
  /** Whether every call of the page's to Web Bluetooth now goes unanswered. */
  isHung = false;
  private readonly devices = new Map<string, BluetoothDevice>();
  /** Only the chooser brings these back. */
  private readonly forgotten = new Set<BluetoothDevice>();
  private readonly connections = new Map<BluetoothDevice, WebConnection>();

  /** `onChange` hears when a board is forgotten, and when the browser hangs. */
  constructor(
    private readonly clock: Clock,
    private readonly onChange?: () => void,
  ) {}

  /**
   * Opens the browser's chooser, which needs a click. The board's `id` serves as its address. `address` is the one that
   * it was assigned, if it has been chosen before.
   */
  async choose(): Promise<{ id: string; name: string; address?: string } | undefined> {
    if (this.isHung) throw new HardwareError(HUNG);
    try {
      // Ask before awaiting anything else, or the browser may no longer count the click.
      const device = await navigator.bluetooth.requestDevice({
        filters: [
          ...Object.values(BOARDS).map(({ advertises }) => ({ namePrefix: advertises })),
          { services: [GATT.repl.service] },
        ],
        optionalServices: Object.values(GATT).map(({ service }) => service),
      });
      const names = [...this.devices].filter(([, { id }]) => id === device.id).map(([name]) => name);
      this.forgotten.delete(this.devices.get(device.id)!);
      for (const name of [device.id, ...names]) this.devices.set(name, device);
      return { id: device.id, name: device.name ?? '', address: names.find((name) => name !== device.id) };
    } catch (error) {
      const { name, message } = error as DOMException;
      if (name === 'NotFoundError' && /cancel/i.test(message)) return undefined;
      if (!(await navigator.bluetooth.getAvailability())) {
        throw new HardwareError(
          'This computer has no Bluetooth adapter that the browser may use. Plug one in, or allow Bluetooth in its settings.',
        );
      }
      throw new HardwareError(
        `The browser cannot look for boards: ${message} Switch Bluetooth on, and allow it for this page.`,
      );
    }
  }

  assign(id: string, address: string): void {
    const device = this.devices.get(id)!;
    for (const [other, known] of this.devices)
      if (known === device && other !== id) this.devices.delete(other);
    this.devices.set(address, device);
  }

  /** Whether the board can be connected without a click. */
  knows(address: string): boolean {
    return this.devices.has(address) && !this.hasForgotten(address);
  }

  hasForgotten(address: string): boolean {
    return this.forgotten.has(this.devices.get(address)!);
  }

  /** Ends a board's link, or the attempt at one. */
  async hangUp(address: string): Promise<void> {
    await this.connections.get(this.devices.get(address)!)?.close();
  }

  async connect(address: string): Promise<Connection> {
    const device = this.devices.get(address);
    if (!device) throw new HardwareError('it has not been chosen since this page was loaded');
    if (this.isHung) throw new HardwareError('the browser has hung');
    await this.connections.get(device)?.close();
    const connection = new WebConnection(device, this.clock);
    this.connections.set(device, connection);
    void connection.closed.then(() => this.watchForHang());
    try {
      await connection.open();
      this.forgotten.delete(device);
      return connection;
    } catch (error) {
      await connection.close();
      if (!FORGOTTEN.test(messageOf(error))) throw error;
      if (!this.forgotten.has(device)) {
        this.forgotten.add(device);
        this.onChange?.();
      }
      throw new HardwareError('the browser has forgotten it, until you press Connect');
    }
  }

  /** Ends every link. The boards stay chosen, since choosing one again takes a click. */
  async close(): Promise<void> {
    await Promise.all([...this.connections.values()].map((connection) => connection.close()));
  }

  /**
   * If a link drops during a write, and the system never says what became of that write, Chromium cuts the page off
   * from Bluetooth without a word.
   */
  private async watchForHang(): Promise<void> {
    const report = (isHung: boolean) => {
      if (isHung === this.isHung) return;
      this.isHung = isHung;
      this.onChange?.();
    };
    const cancel = this.clock.after(HUNG_AFTER_MS, () => report(true));
    await navigator.bluetooth.getAvailability().catch(() => {});
    cancel();
    report(false);
  }
}

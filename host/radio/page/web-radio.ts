/// <reference types="web-bluetooth" />
import { BOARDS } from '../../files/config/boards.js';
import { type Clock, sleep } from '../../system/clock.js';
import { HardwareError } from '../../system/errors.js';
import { GATT } from '../ble/services.js';
import { GattConnection } from '../gatt-connection.js';
import type { Connection, Radio, Service } from '../radio.js';

/** A browser connects and discovers in one step. Windows may take 7 s over it, and nothing else sets a limit. */
const CONNECT_MS = 15_000;
/** A browser reports the end of a link before the system has ended it, and would hand back the same one. */
const HANG_UP_MS = 300;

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
  private readonly devices = new Map<string, BluetoothDevice>();
  private readonly connections = new Map<BluetoothDevice, WebConnection>();

  constructor(private readonly clock: Clock) {}

  /** Opens the browser's chooser, which needs a click. The board's `id` is its address until it is given another. */
  async choose(): Promise<{ id: string; name: string } | undefined> {
    try {
      // Ask before awaiting anything else, or the browser may no longer count the click.
      const device = await navigator.bluetooth.requestDevice({
        filters: [
          ...Object.values(BOARDS).map(({ advertises }) => ({ namePrefix: advertises })),
          { services: [GATT.repl.service] },
        ],
        optionalServices: Object.values(GATT).map(({ service }) => service),
      });
      this.devices.set(device.id, device);
      return { id: device.id, name: device.name ?? '' };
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

  knows(address: string): boolean {
    return this.devices.has(address);
  }

  async connect(address: string): Promise<Connection> {
    const device = this.devices.get(address);
    if (!device) throw new HardwareError('it has not been chosen since this page was loaded');
    await this.connections.get(device)?.close();
    const connection = new WebConnection(device, this.clock);
    this.connections.set(device, connection);
    try {
      await connection.open();
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  /** Ends every link. The boards stay chosen, since choosing one again takes a click. */
  async close(): Promise<void> {
    await Promise.all([...this.connections.values()].map((connection) => connection.close()));
  }
}

// What noble's native bindings for macOS and Windows share (lib/common/src/Emit.cc), with simulated boards in range.
import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { bareUuid, GATT } from '../../../host/radio/ble/services.js';
import { scratch } from '../cli.js';
import { METHODS } from './addon.js';

const require = createRequire(import.meta.url);

const ADVERTISING_MS = 100;
const RETRY_MS = 50;
export const UART = bareUuid(GATT.repl.service);

const serviceOf = (uuid) => Object.keys(GATT).find((name) => bareUuid(GATT[name].service) === uuid);

/** A subclass has the addon's methods. The boards, and what the system remembers of them, outlive each program. */
export class Computer {
  devices = [];
  maxLinks = 5;
  mostLinks = 0;
  /** Calls that make the real addon throw, or print into the program's own output. */
  misuses = [];

  constructor(clock, options) {
    Object.assign(this, { clock }, options);
  }

  get links() {
    return this.devices.filter(({ link }) => link).length;
  }

  get nextAddress() {
    return `c4:7f:51:0a:a0:${(this.devices.length + 1).toString(16).padStart(2, '0')}`;
  }

  /** With no board and a null name, it is somebody's earphones. */
  add(board, { address = this.nextAddress, ...options } = {}) {
    const name = `Puck.js ${address.slice(-5).replace(':', '')}`;
    const device = { board, address, name, id: this.idOf(address), isOn: true, linkMs: 30, ...options };
    const { name: usual } = device;
    Object.defineProperty(device, 'name', { get: () => board?.chosenName ?? usual });
    if (board) board.address = address;
    this.devices.push(device);
    return device;
  }

  /** The real noble in this process. */
  noble() {
    const bindings = new EventEmitter();
    for (const method of METHODS) bindings[method] = (...values) => this.call(method, values);
    this.program = (...event) => bindings.emit(...event);
    return new (require('@stoprocent/noble/lib/noble'))(bindings);
  }

  /** The environment in which a command loads noble's own wrapper of the addon, and reaches this computer. */
  async serve() {
    const path = join(scratch(), 'addon');
    const server = createServer((socket) => {
      this.program = (...event) => socket.write(`${JSON.stringify(event.map(plain))}\n`);
      socket.on('error', () => {});
      createInterface({ input: socket })
        .on('error', () => {})
        .on('line', (line) => this.call(...JSON.parse(line, (_, value) => value?.data ?? value)));
    });
    await once(server.listen(path), 'listening');
    onTestFinished(() => void (this.stop(), server.close()));
    const preload = new URL('addon.js', import.meta.url);
    return { NOBLE_BINDINGS: this.bindings, IMITATED_ADDON: path, NODE_OPTIONS: `--import ${preload}` };
  }

  call(method, [first, ...rest]) {
    if (method === 'start') this.isStarted = true;
    if (!this.isStarted) return void this.misuses.push(`${method} after stop`);
    this[method](this.devices.find(({ id }) => id === first) ?? first, ...rest);
  }

  /** Events come from another thread, so never within the call that caused them. */
  emit(...event) {
    const { program } = this;
    this.clock.after(0, () => this.isStarted && program === this.program && program(...event));
  }

  stop() {
    this.isStarted = false;
    this.endScan?.();
    for (const device of this.devices) this.hangUp(device);
  }

  startScanning() {
    this.endScan?.();
    this.emit('scanStart');
    const listen = (turn) => {
      for (const device of this.devices) if (device.isOn && !device.link) this.hear(device, turn);
      this.endScan = this.clock.after(ADVERTISING_MS, () => listen(turn + 1));
    };
    listen(0);
  }

  stopScanning() {
    this.endScan?.();
    this.emit('scanStop');
  }

  discovered({ id }, address, localName, serviceUuids, rssi) {
    const advertisement = { localName, txPowerLevel: null, serviceData: [], serviceUuids };
    this.emit('discover', id, address, 'unknown', true, advertisement, rssi);
  }

  /** Waits for the board and for a free link, without a word, until `hangUp`. */
  dial(device, onLink, delayMs = device.linkMs) {
    device.cancelDial = this.clock.after(delayMs, () => {
      const central = {
        notify: (service, packet) => this.notified(device, service, packet),
        dropped: () => this.hangUp(device) && this.lost(device),
      };
      if (device.isOn && this.links < this.maxLinks) {
        device.offered = Object.keys(GATT).filter((service) => device.board.offers(service));
        device.link = device.board.accept(central);
      }
      if (!device.link) return this.dial(device, onLink, RETRY_MS);
      device.subscriptions = new Set();
      this.mostLinks = Math.max(this.mostLinks, this.links);
      onLink();
    });
  }

  hangUp(device) {
    const { link } = device;
    device.cancelDial?.();
    device.link = undefined;
    link?.close();
    return link !== undefined;
  }

  listServices({ id }, services, wanted) {
    const uuids = services.map((service) => bareUuid(GATT[service].service));
    this.emit(
      'servicesDiscover',
      id,
      uuids.filter((uuid) => wanted.includes(uuid)),
      null,
    );
  }

  /** The next three are ignored without a link. */
  discoverCharacteristics(device, uuid) {
    const { write, notify } = GATT[serviceOf(uuid)];
    const found = [
      { uuid: bareUuid(write), properties: ['writeWithoutResponse', 'write'] },
      { uuid: bareUuid(notify), properties: ['notify'] },
    ];
    if (device.link) this.emit('characteristicsDiscover', device.id, uuid, found, null);
  }

  notify(device, uuid, characteristic) {
    if (!device.link) return;
    device.subscriptions.add(serviceOf(uuid));
    this.emit('notify', device.id, uuid, characteristic, true, null);
  }

  write(device, uuid, characteristic, data) {
    if (!device.link) return;
    this.emit('write', device.id, uuid, characteristic, null);
    if (device.offered.includes(serviceOf(uuid))) device.link.write(serviceOf(uuid), Uint8Array.from(data));
  }

  notified({ id, subscriptions }, service, packet) {
    const uuids = [GATT[service].service, GATT[service].notify].map(bareUuid);
    if (subscriptions?.has(service)) this.emit('read', id, ...uuids, Buffer.from(packet), true, null);
  }
}

const plain = (value) => (value instanceof Error ? { error: value.message } : value);

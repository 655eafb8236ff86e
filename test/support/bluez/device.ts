import { EventEmitter } from 'node:events';
import { GATT } from '../../../host/radio/ble/services.js';

const RETRY_MS = 20;

/**
 * One board as BlueZ shows it. It emits 'dialled', 'connected' and 'written'. A test sets `fault` to:
 * - `hollow`: the link comes up and carries nothing
 * - `endless-discovery`: its services are never resolved
 * - `drop-in-discovery`: the link ends before they are
 * - `stalled-writes`: no write is ever confirmed
 */
export class Device extends EventEmitter {
  fault;
  isInRange = true;
  subscriptions = new Set();

  constructor(bluez, board, address, name) {
    super();
    Object.assign(this, { bluez, tree: bluez.tree, board, address, name });
  }

  get path() {
    return `${this.bluez.adapter}/dev_${this.address.toUpperCase().replaceAll(':', '_')}`;
  }

  /** Enters it in BlueZ's cache, where a device stays whether or not it is near. */
  remember(RSSI) {
    const properties = { Address: this.address.toUpperCase(), AddressType: 'random', Name: this.name, RSSI };
    this.tree.add(
      this.path,
      'Device1',
      { ...properties, UUIDs: [GATT.repl.service], Connected: false, ServicesResolved: false },
      { Connect: () => this.connect(), Disconnect: () => this.drop() },
    );
  }

  advertise(RSSI) {
    if (this.link || !this.isInRange) return;
    if (this.tree.objects.has(this.path))
      this.tree.set(this.path, { RSSI, Name: this.board.chosenName ?? this.name });
    else this.remember(RSSI);
  }

  /** Like a real adapter, it waits for a board that is not there until it is told to stop. */
  async connect() {
    if (this.link) return;
    if (this.attempt) throw new Error('Operation already in progress');
    const attempt = (this.attempt = {});
    this.emit('dialled');
    while (!this.takeLink()) {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      if (this.attempt !== attempt) throw new Error('le-connection-abort-by-local');
    }
    this.tree.set(this.path, { Connected: true });
    this.emit('connected');
    // After the reply to Connect.
    setImmediate(() => this.link && this.resolveServices());
  }

  takeLink() {
    if (!this.bluez.hasFreeLink()) {
      this.attempt = undefined;
      throw new Error('le-connection-abort-by-local');
    }
    this.services = Object.keys(GATT).filter((service) => this.board.offers(service));
    const central = { notify: (service, packet) => this.notify(service, packet), dropped: () => this.drop() };
    this.link = this.isInRange ? this.board.accept(central) : undefined;
    if (this.link) this.attempt = undefined;
    return this.link;
  }

  resolveServices() {
    if (this.fault === 'endless-discovery') return;
    for (const service of this.services) {
      const at = `${this.path}/${service}`;
      this.tree.add(at, 'GattService1', { UUID: GATT[service].service, Primary: true });
      if (this.fault === 'drop-in-discovery') return this.drop();
      this.tree.add(
        `${at}/write`,
        'GattCharacteristic1',
        { UUID: GATT[service].write, Flags: ['write', 'write-without-response'] },
        { WriteValue: (packet) => this.write(service, packet) },
      );
      this.tree.add(
        `${at}/notify`,
        'GattCharacteristic1',
        { UUID: GATT[service].notify, Flags: ['notify'] },
        { StartNotify: () => this.subscriptions.add(service) },
      );
    }
    this.tree.set(this.path, { ServicesResolved: true });
  }

  async write(service, packet) {
    if (packet.length > 20) throw new Error('Invalid value length');
    this.emit('written', service, packet);
    if (this.fault === 'stalled-writes') await new Promise(() => {});
    if (this.fault !== 'hollow') this.link?.write(service, packet);
  }

  notify(service, packet) {
    if (!this.subscriptions.has(service)) return;
    this.tree.set(`${this.path}/${service}/notify`, { Value: Buffer.from(packet) });
  }

  /** Ends the link, or the attempt at one. */
  drop() {
    const { link } = this;
    this.link = this.attempt = undefined;
    if (!link) return;
    link.close();
    this.subscriptions.clear();
    this.tree.remove(`${this.path}/`);
    this.tree.set(this.path, { ServicesResolved: false });
    this.tree.set(this.path, { Connected: false });
  }
}

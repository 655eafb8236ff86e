import { Computer, UART } from './computer.js';

/** After this Windows calls a device unreachable. A link of 7 s just makes it. */
const REQUEST_MS = 7100;

/** WinRT as noble's lib/win/src/ble_manager.cc passes it on. A device's `failures` are requests that fail by chance. */
export class Windows extends Computer {
  bindings = 'win';
  /** Requests that need a link. They are served one at a time. */
  queue = [];

  idOf(address) {
    return address.replaceAll(':', '');
  }

  start() {
    this.emit('stateChange', 'poweredOn');
  }

  stop() {
    for (const device of this.devices) this.cancelConnect(device);
    super.stop();
  }

  /** A name, once heard, is kept. The services are those of the latest packet alone. */
  hear(device) {
    this.discovered(device, device.address, device.heardName ?? null, device.board ? [UART] : [], -50);
    this.discovered(device, device.address, (device.heardName = device.name), [], -51);
  }

  /** This only makes an object for the device, whether or not it is there. */
  connect(device) {
    device.isOpen = true;
    this.emit('connect', device.id, null);
  }

  /** It tells nothing, and a request in the queue is never answered. */
  cancelConnect(device) {
    device.isOpen = false;
    this.hangUp(device);
    const [first] = this.queue;
    this.queue = this.queue.filter((request) => request === first || request.device !== device);
    if (first?.device === device) this.next();
  }

  disconnect(device) {
    this.cancelConnect(device);
    this.emit('disconnect', device.id);
  }

  lost(device) {
    this.disconnect(device);
  }

  discoverServices(device, wanted) {
    if (!device.isOpen) return void this.misuses.push('device not connected');
    if (this.queue.push({ device, wanted }) === 1) this.attend();
  }

  attend() {
    const [{ device, wanted }] = this.queue;
    this.cancelRequest = this.clock.after(REQUEST_MS, () => {
      this.hangUp(device);
      this.emit(
        'servicesDiscover',
        device.id,
        [],
        new Error('Device is unreachable while discovering services'),
      );
      this.next();
    });
    if (device.failures-- > 0) return;
    this.dial(device, () => {
      // Noble asks for the list uncached.
      this.listServices(device, device.offered, wanted);
      this.next();
    });
  }

  next() {
    this.cancelRequest();
    this.queue.shift();
    if (this.queue.length > 0) this.attend();
  }
}

import { createHash } from 'node:crypto';
import { Computer, UART } from './computer.js';

/** CoreBluetooth as noble's lib/mac/src/ble_manager.mm passes it on. */
export class Mac extends Computer {
  bindings = 'mac';

  /** `answer` is the state that the user's click leads to, `answerMs` after the first program asks. */
  constructor(clock, options) {
    super(clock, { answer: 'poweredOn', answerMs: 0, ...options });
  }

  /** A number of this computer's own, which has nothing of the address. */
  idOf(address) {
    return createHash('md5').update(address).digest('hex');
  }

  start() {
    this.clock.after(this.answerMs, () => this.emit('stateChange', this.answer));
    this.answerMs = 0;
  }

  /** Only some packets have the name, or a reading of the signal. */
  hear(device, turn) {
    const uuids = device.board ? [UART] : [];
    this.discovered(device, '', null, uuids, -50);
    this.discovered(device, '', device.name, [], -51);
    if (turn % 2) this.discovered(device, '', null, uuids, 127);
    else this.discovered(device, '', null, [], -52);
  }

  /** It has no deadline, and a full adapter is no error. */
  connect(device) {
    device.isKnown = true;
    this.dial(device, () => this.emit('connect', device.id, null));
  }

  cancelConnect(device) {
    this.disconnect(device);
  }

  disconnect(device) {
    this.hangUp(device);
    if (device.isKnown) this.lost(device);
  }

  lost(device) {
    device.isKnown = false;
    this.emit('disconnect', device.id);
  }

  /** The list is that of the first meeting, until Bluetooth is switched off and on. */
  discoverServices(device, wanted) {
    if (device.link) this.listServices(device, (device.remembered ??= device.offered), wanted);
  }

  switchOffAndOn() {
    for (const device of this.devices) device.remembered = undefined;
  }
}

// Boards behind Chromium's own Bluetooth emulation, which carries the chooser, connections, discovery and writes.
// It cannot send a notification, so those alone are put into the page by hand.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { GATT } from '../../host/radio/ble/services.js';

export const WEB_BLUETOOTH_FLAGS = ['--enable-features=WebBluetooth'];

/** HCI's "connection failed to be established". */
const FAILED = 0x3e;
const RETRY_MS = 50;
/** A hang-up comes by another channel than the next connection, and may come after it. Here it always tries to. */
const HANG_UP_LAG_MS = 20;

/** Runs in the page. It only watches, to learn whom to notify and which links the page wants. */
function watchBluetooth() {
  if (!globalThis.BluetoothRemoteGATTServer) return;
  const subscribed = new Map();
  const { startNotifications } = BluetoothRemoteGATTCharacteristic.prototype;
  BluetoothRemoteGATTCharacteristic.prototype.startNotifications = function () {
    subscribed.set(this.service.device.name + this.uuid, this);
    return startNotifications.call(this);
  };
  const wanted = new Set();
  let hangUps;
  const { connect, disconnect } = BluetoothRemoteGATTServer.prototype;
  BluetoothRemoteGATTServer.prototype.connect = function () {
    wanted.add(this.device.name);
    return connect.call(this);
  };
  BluetoothRemoteGATTServer.prototype.disconnect = function () {
    wanted.delete(this.device.name);
    hangUps = Promise.all([hangUps, globalThis.hungUp(this.device.name)]);
    return disconnect.call(this);
  };
  // Only once every hang-up has been heard, lest one that is late end the next link.
  globalThis.wants = async (name) => {
    for (let heard; heard !== hangUps;) await (heard = hangUps);
    return wanted.has(name);
  };
  globalThis.notify = (key, bytes) => {
    const characteristic = subscribed.get(key);
    // In a larger buffer, as nothing promises that a value fills its own.
    const value = new DataView(Uint8Array.from([0, ...bytes, 0]).buffer, 1, bytes.length);
    Object.defineProperty(characteristic, 'value', { value, configurable: true });
    characteristic.dispatchEvent(new Event('characteristicvaluechanged'));
  };
}

/** It has the `fault`s, the events and the methods of the BlueZ stand-in's Device. */
class Peripheral extends EventEmitter {
  fault;
  isInRange = true;
  subscriptions = new Set();

  constructor(air, board, address, name) {
    super();
    Object.assign(this, { air, board, address, name, emulated: address.toUpperCase() });
  }

  answer(type, code = 0) {
    return this.air.send('simulateGATTOperationResponse', { address: this.emulated, type, code });
  }

  async connect() {
    this.attempt = {};
    this.emit('dialled');
    const central = { notify: (service, packet) => this.notify(service, packet), dropped: () => this.drop() };
    while (await this.air.inPage(`wants(${JSON.stringify(this.name)})`)) {
      if ((this.link = this.isInRange ? this.board.accept(central) : undefined)) {
        this.attempt = undefined;
        await (this.joining = this.join());
        return void (this.joining = undefined);
      }
      await sleep(RETRY_MS);
    }
    await this.answer('connection', FAILED);
    this.attempt = undefined;
  }

  async join() {
    await this.listServices();
    this.emit('connected');
    await this.answer('connection');
  }

  /** The emulation forgets them at each disconnect. */
  async listServices() {
    for (const [name, gatt] of Object.entries(GATT)) {
      if (!this.board.offers(name)) continue;
      const { serviceId } = await this.air.send('addService', {
        address: this.emulated,
        serviceUuid: gatt.service,
      });
      const ends = [
        [gatt.write, { write: true, writeWithoutResponse: true }],
        [gatt.notify, { notify: true }],
      ];
      for (const [characteristicUuid, properties] of ends) {
        const { characteristicId } = await this.air.send('addCharacteristic', {
          serviceId,
          characteristicUuid,
          properties,
        });
        this.air.characteristics.set(characteristicId, [this, name]);
        const descriptorUuid = '00002902-0000-1000-8000-00805f9b34fb';
        if (properties.notify) await this.air.send('addDescriptor', { characteristicId, descriptorUuid });
      }
    }
  }

  discover() {
    if (this.fault === 'drop-in-discovery') return this.drop();
    return this.fault === 'endless-discovery' || this.answer('discovery');
  }

  /** False if the operation is never confirmed. */
  operate(service, { type, data, writeType }) {
    if (type !== 'write')
      return this.subscriptions[type.startsWith('un') ? 'delete' : 'add'](service) || true;
    const packet = Buffer.from(data, 'base64');
    this.emit('written', service, packet, writeType);
    if (packet.length <= 20 && !this.fault) this.link?.write(service, packet);
    return this.fault !== 'stalled-writes';
  }

  notify(service, packet) {
    if (!this.subscriptions.has(service)) return;
    const args = [this.name + GATT[service].notify, [...packet]];
    void this.air.inPage(`notify(...${JSON.stringify(args)})`);
  }

  async drop() {
    const { link, joining } = this;
    if (!link) return;
    this.link = undefined;
    link.close();
    this.subscriptions.clear();
    // Told before it has connected, the emulation would stay connected for good, to no board.
    if (joining) await joining;
    await this.air.send('simulateGATTDisconnection', { address: this.emulated });
  }
}

/** For the current test. Call it before the page is opened. */
export async function emulateBluetooth(page, state = 'powered-on') {
  const [browser, tab] = await Promise.all([
    page.context().browser().newBrowserCDPSession(),
    page.context().newCDPSession(page),
  ]);
  const devices = [];
  const air = {
    characteristics: new Map(),
    // An answer may come after its link, or the test, has ended.
    send: (method, params) => browser.send(`BluetoothEmulation.${method}`, params).catch(() => ({})),
    inPage: (expression) =>
      tab.send('Runtime.evaluate', { expression, awaitPromise: true }).then(
        ({ result }) => result.value,
        () => undefined,
      ),
  };
  await browser.send('BluetoothEmulation.enable', { state, leSupported: true });
  await tab.send('DeviceAccess.enable');
  await page.exposeFunction('hungUp', async (name) => {
    await sleep(HANG_UP_LAG_MS);
    await devices.find((device) => device.name === name)?.drop();
  });
  await page.addInitScript(watchBluetooth);
  const dropAll = () => Promise.all(devices.map((device) => device.drop()));
  page.on('framenavigated', dropAll);
  onTestFinished(async () => {
    // A page that is still there dials again, and Chromium may crash if its adapter goes meanwhile.
    await page.close();
    await dropAll();
    await air.send('disable');
  });

  browser.on('BluetoothEmulation.gattOperationReceived', ({ address, type }) => {
    const device = devices.find(({ emulated }) => emulated === address);
    void (type === 'connection' ? device.connect() : device.discover());
  });
  browser.on('BluetoothEmulation.characteristicOperationReceived', (operation) => {
    const { characteristicId, type } = operation;
    const [device, service] = air.characteristics.get(characteristicId);
    if (device.operate(service, operation))
      void air.send('simulateCharacteristicOperationResponse', { characteristicId, type, code: 0 });
  });

  return {
    dropAll,
    /** The emulated adapter does not outlast the page that used it. */
    async reload() {
      await page.reload();
      await air.send('disable');
      await air.send('enable', { state, leSupported: true });
    },
    add(board, address, name = `Puck.js ${address.slice(-5).replace(':', '')}`) {
      devices.push(new Peripheral(air, board, address, name));
      return devices.at(-1);
    },
    /** Picks a board in the chooser that `open` brings up. With none, it cancels. */
    async choose(wanted, open) {
      // The chooser's filters pass no device that has only advertised, nor one that has disconnected.
      const known = wanted && {
        address: wanted.emulated,
        name: wanted.name,
        manufacturerData: [],
        knownServiceUuids: [],
      };
      if (known) await air.send('simulatePreconnectedPeripheral', known);
      const chosen = new Promise((resolve) => {
        tab.on('DeviceAccess.deviceRequestPrompted', function onPrompt({ id, devices: listed }) {
          const deviceId = listed.find((device) => device.id === wanted?.emulated)?.id;
          if (wanted && !deviceId) return;
          tab.off('DeviceAccess.deviceRequestPrompted', onPrompt);
          resolve(
            wanted
              ? tab.send('DeviceAccess.selectPrompt', { id, deviceId })
              : tab.send('DeviceAccess.cancelPrompt', { id }),
          );
        });
      });
      const [opened] = await Promise.all([open(), chosen]);
      return opened;
    },
  };
}

// Boards behind Chromium's own Bluetooth emulation, which carries the chooser, connections, discovery and writes.
// It cannot send a notification, so those alone are put into the page by hand.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { GATT } from '../../host/radio/ble/services.js';
import { pageInOwnBrowser } from './browser.js';

/** Chromium may crash or hang when its emulation is disabled, so each test has a browser that ends with it on. */
export const bluetoothPage = (contextOptions = {}) =>
  pageInOwnBrowser(['--enable-features=WebBluetooth'], contextOptions);

/** HCI's "connection failed to be established". */
const FAILED = 0x3e;
const RETRY_MS = 50;
/** A busy computer hears of a hang-up late. Here that is always so. */
const HANG_UP_LAG_MS = 20;

/** Chromium's `RemoveTimedOutDevices` drops a device that is neither paired nor connected after this long. */
const FORGETS_AFTER_MS = 180_000;

/**
 * Runs in the page, to learn whom to notify and which links the page wants. The emulation tells of no hang-up, and
 * forgets no device. Devices go by their addresses, since all new micro:bits have one name.
 */
function watchBluetooth() {
  if (!globalThis.BluetoothRemoteGATTServer) return;
  const addresses = new Map();
  const { requestDevice } = Bluetooth.prototype;
  Bluetooth.prototype.requestDevice = async function (options) {
    const device = await requestDevice.call(this, options);
    addresses.set(device.id, await globalThis.chosenAddress());
    return device;
  };
  const subscribed = new Map();
  const { startNotifications } = BluetoothRemoteGATTCharacteristic.prototype;
  BluetoothRemoteGATTCharacteristic.prototype.startNotifications = function () {
    subscribed.set(addresses.get(this.service.device.id) + this.uuid, this);
    return startNotifications.call(this);
  };
  const wanted = (globalThis.wanted = new Set());
  const hangUps = new Map();
  const { connect, disconnect } = BluetoothRemoteGATTServer.prototype;
  BluetoothRemoteGATTServer.prototype.connect = async function () {
    const address = addresses.get(this.device.id);
    wanted.add(address);
    if (await globalThis.isForgotten(address))
      throw new DOMException('Bluetooth Device is no longer in range.', 'NetworkError');
    // Hang-ups take another channel, and one that came late would end this link.
    for (let heard; heard !== hangUps.get(address);) await (heard = hangUps.get(address));
    if (!wanted.has(address)) throw new DOMException('Connection attempt was aborted.', 'AbortError');
    return connect.call(this);
  };
  BluetoothRemoteGATTServer.prototype.disconnect = function () {
    const address = addresses.get(this.device.id);
    wanted.delete(address);
    hangUps.set(address, globalThis.hungUp(address));
    return disconnect.call(this);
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
  /** The operations that have not been confirmed. */
  stalled = [];
  /**
   * Chromium for macOS fails those when the link drops. Its emulation, like its early releases, forgets them, and every
   * later call of the page's then hangs.
   */
  failsStalled = true;
  /** When it was last chosen or connected. */
  heardMs = -Infinity;

  constructor(air, board, address, name) {
    super();
    Object.assign(this, { air, board, address, name, emulated: address.toUpperCase() });
  }

  get isForgotten() {
    return !this.link && this.air.nowMs() - this.heardMs > FORGETS_AFTER_MS;
  }

  answer(type, code = 0) {
    return this.air.send('simulateGATTOperationResponse', { address: this.emulated, type, code });
  }

  async connect() {
    this.attempt = {};
    this.emit('dialled');
    const central = { notify: (service, packet) => this.notify(service, packet), dropped: () => this.drop() };
    while (await this.air.inPage(`wanted.has(${JSON.stringify(this.address)})`)) {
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
    const args = [this.address + GATT[service].notify, [...packet]];
    void this.air.inPage(`notify(...${JSON.stringify(args)})`);
  }

  async drop() {
    const { link, joining } = this;
    if (!link) return;
    this.link = undefined;
    this.heardMs = this.air.nowMs();
    link.close();
    this.subscriptions.clear();
    // Told before it has connected, the emulation would stay connected for good, to no board.
    if (joining) await joining;
    for (const operation of this.failsStalled ? this.stalled.splice(0) : [])
      await this.air.send('simulateCharacteristicOperationResponse', { ...operation, code: FAILED });
    await this.air.send('simulateGATTDisconnection', { address: this.emulated });
  }
}

/** For the current test. Call it on a `bluetoothPage` that is still blank. */
export async function emulateBluetooth(page, state = 'powered-on') {
  const [browser, tab] = await Promise.all([
    page.context().browser().newBrowserCDPSession(),
    page.context().newCDPSession(page),
  ]);
  const devices = [];
  const deviceAt = (address) => devices.find((device) => device.address === address);
  let [skippedMs, lastChosen] = [0, undefined];
  const air = {
    nowMs: () => performance.now() + skippedMs,
    characteristics: new Map(),
    // An answer may come after its link, or the test, has ended.
    send: (method, params) => browser.send(`BluetoothEmulation.${method}`, params).catch(() => ({})),
    inPage: (expression) =>
      tab.send('Runtime.evaluate', { expression }).then(
        ({ result }) => result.value,
        () => undefined,
      ),
  };
  await browser.send('BluetoothEmulation.enable', { state, leSupported: true });
  await tab.send('DeviceAccess.enable');
  await page.exposeFunction('hungUp', async (address) => {
    await sleep(HANG_UP_LAG_MS);
    await deviceAt(address)?.drop();
  });
  await page.exposeFunction('chosenAddress', () => lastChosen.address);
  await page.exposeFunction('isForgotten', (address) => deviceAt(address).isForgotten);
  await page.addInitScript(watchBluetooth);
  const dropAll = () => Promise.all(devices.map((device) => device.drop()));
  // Links end with their document. Playwright's `framenavigated` also comes when the page only rewrites its address.
  await tab.send('Page.enable');
  tab.on('Page.frameNavigated', ({ frame }) => frame.parentId || dropAll());

  browser.on('BluetoothEmulation.gattOperationReceived', ({ address, type }) => {
    const device = devices.find(({ emulated }) => emulated === address);
    void (type === 'connection' ? device.connect() : device.discover());
  });
  browser.on('BluetoothEmulation.characteristicOperationReceived', (operation) => {
    const { characteristicId, type } = operation;
    const [device, service] = air.characteristics.get(characteristicId);
    if (device.operate(service, operation))
      void air.send('simulateCharacteristicOperationResponse', { characteristicId, type, code: 0 });
    else device.stalled.push({ characteristicId, type });
  });

  return {
    dropAll,
    /** Lets time pass for the browser's list of devices, and for nothing else. */
    skip: (ms) => void (skippedMs += ms),
    /** The emulated adapter lasts only while some page uses it, so another tab does. */
    async reload() {
      const other = await page.context().newPage();
      await other.goto(page.url());
      await other.evaluate('navigator.bluetooth.getAvailability()');
      await page.bringToFront();
      await page.reload();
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
      // A real chooser hears every board that advertises. This one brings back only the one that is picked.
      if (wanted) (lastChosen = wanted).heardMs = air.nowMs();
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

import { onTestFinished } from 'vitest';
import { privateBus } from './bus.js';
import { Device } from './device.js';
import { ObjectTree } from './objects.js';

const ADVERTISING_MS = 375;

/** A stand-in for bluetoothd, with simulated boards in range. Like the real one, it keeps a link until told. */
class Bluez {
  devices = [];
  /** As some adapters do, without a word. */
  connectingEndsScan = false;
  mostLinks = 0;
  refusedLinks = 0;
  advertisements = 0;

  constructor(bus, tree, maxLinks) {
    Object.assign(this, { bus, env: bus.env, tree, maxLinks });
  }

  get links() {
    return this.devices.filter((device) => device.link).length;
  }

  /** The boards are in range of the adapter that was plugged in last. */
  plugIn(Powered, { id = 'hci0', Address = '00:00:5E:00:53:00' } = {}) {
    const path = (this.adapter = `/org/bluez/${id}`);
    const methods = {
      SetDiscoveryFilter: () => {},
      StartDiscovery: () => path === this.adapter && this.startScan(),
      StopDiscovery: () => {
        this.endScan();
        for (const device of this.devices) this.tree.set(device.path, { RSSI: undefined });
      },
    };
    this.tree.add(path, 'Adapter1', { Address, Powered }, methods);
  }

  unplug() {
    this.endScan();
    for (const device of this.devices) device.drop();
    this.tree.remove(this.adapter);
  }

  setPower(Powered) {
    this.tree.set(this.adapter, { Powered });
    for (const device of this.devices) device.drop();
  }

  /** Of the board that is added next. A board's key is good at one address alone. */
  get nextAddress() {
    return `c4:7f:51:0a:a0:${(this.devices.length + 1).toString(16).padStart(2, '0')}`;
  }

  add(board, name) {
    const address = this.nextAddress;
    const ending = address.slice(-5).replace(':', '');
    const device = new Device(this, board, address, name ?? `Puck.js ${ending}`);
    device.on('connected', () => {
      this.mostLinks = Math.max(this.mostLinks, this.links);
      if (this.connectingEndsScan) this.endScan();
    });
    this.devices.push(device);
    return device;
  }

  hasFreeLink() {
    if (this.links >= this.maxLinks) this.refusedLinks++;
    return this.links < this.maxLinks;
  }

  startScan() {
    this.endScan();
    const advertise = () => {
      const jitterDb = this.advertisements++ % 2;
      this.devices.forEach((device, i) => device.advertise(-40 - 2 * i - jitterDb));
    };
    // At once, so that even a short scan on a busy computer hears every board.
    advertise();
    this.scan = setInterval(advertise, ADVERTISING_MS);
  }

  endScan() {
    clearInterval(this.scan);
  }

  close() {
    this.endScan();
    this.tree.close();
    for (const device of this.devices) device.drop();
  }
}

/** For the current test. `adapter` is 'on', 'off' or 'none'. A command finds it through `env`. */
export async function startBluez({ adapter = 'on', maxLinks = 5, policy = '' } = {}) {
  const bus = await privateBus({ policy });
  const bluez = new Bluez(bus, await ObjectTree.serve(bus.address), maxLinks);
  onTestFinished(() => bluez.close());
  if (adapter !== 'none') bluez.plugIn(adapter === 'on');
  return bluez;
}

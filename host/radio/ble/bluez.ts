import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import type { MessageBus, ProxyObject, Variant } from 'dbus-next';
import { messageOf } from '../../system/errors.js';
import type { Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { AdapterError } from './advice.js';

const ANSWER_MS = 4000;
const ADAPTER = 'org.bluez.Adapter1';

type ManagedObjects = Record<string, Record<string, Record<string, Variant | undefined>>>;

export interface BluezAdapter {
  /** Such as hci0. It may be another when the adapter is plugged in again. */
  readonly id: string;
  readonly address: string;
  readonly isOn: boolean;
}

/**
 * The most D-Bus objects to cache, twice what 64 boards need. Passing phones, which keep changing address, would fill
 * any room.
 */
const MAX_REMEMBERED = 640;

function diagnosis(error: unknown): AdapterError {
  if (error instanceof AdapterError) return error;
  const { code, type = '' } = error as { code?: string; type?: string };
  const isDenied = code === 'EACCES' || type.endsWith('.AccessDenied');
  return new AdapterError(isDenied ? 'denied' : 'no-service', messageOf(error));
}

/** `disconnect` alone waits for the other end, and a hung bus would keep the process alive. */
export function leaveBus(bus: MessageBus): void {
  bus.disconnect();
  (bus as unknown as { _connection: { stream: Socket } })._connection.stream.unref();
}

/**
 * Caches D-Bus objects. Noble would have BlueZ describe a characteristic for each write, and every device for each
 * scan.
 */
export function rememberObjects(bus: MessageBus): void {
  const introspect = bus.getProxyObject.bind(bus);
  const known = new Map<string, ProxyObject>();
  bus.getProxyObject = async (name, path) => {
    const proxy = known.get(path) ?? (await introspect(name, path));
    if (known.size >= MAX_REMEMBERED) known.clear();
    // An object that has gone is described as empty, and may come back.
    if (Object.keys(proxy.interfaces).some((kind) => kind.startsWith('org.bluez.'))) known.set(path, proxy);
    return proxy;
  };
}

/** Noble goes on calling an adapter that has been unplugged, and says that it is on. */
export function onUnplugged(manager: EventEmitter, { id }: BluezAdapter, callback: () => void): void {
  manager.on('InterfacesRemoved', (path: string, kinds: string[]) => {
    if (path.endsWith(`/${id}`) && kinds.includes(ADAPTER)) callback();
  });
}

function adaptersIn(objects: ManagedObjects): BluezAdapter[] {
  return Object.entries(objects)
    .filter(([, object]) => ADAPTER in object)
    .map(([path, { [ADAPTER]: properties }]) => ({
      id: path.slice(path.lastIndexOf('/') + 1),
      address: String(properties.Address?.value).toLowerCase(),
      isOn: properties.Powered?.value === true,
    }))
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
}

/** The adapter with that name or address, or with none wanted the first that is on. */
export function chooseAdapter(adapters: readonly BluezAdapter[], wanted?: string): BluezAdapter {
  if (adapters.length === 0) throw new AdapterError('no-adapter');
  const fitting = adapters.filter(({ id, address }) => !wanted || [id, address].includes(wanted));
  const chosen = fitting.find(({ isOn }) => isOn);
  if (chosen) return chosen;
  const all = adapters
    .map(({ id, address, isOn }) => `${id} at ${address} is ${isOn ? 'on' : 'off'}`)
    .join(', ');
  if (fitting.length === 0) throw new AdapterError('no-adapter', `none is ${wanted}: ${all}`);
  throw new AdapterError('off', adapters.length > 1 ? all : undefined);
}

/** Asks BlueZ for its adapters. Noble reports every way in which that fails as "unsupported", or crashes. */
export async function listAdapters(dbus: typeof import('dbus-next'), clock: Clock): Promise<BluezAdapter[]> {
  const question = new dbus.Message({
    destination: 'org.bluez',
    path: '/',
    interface: 'org.freedesktop.DBus.ObjectManager',
    member: 'GetManagedObjects',
  });
  let bus: MessageBus | undefined;
  try {
    const answer = new Promise<ManagedObjects>((resolve, reject) => {
      bus = dbus.systemBus().on('error', reject);
      bus.call(question).then((reply) => resolve(reply?.body[0]), reject);
    });
    return adaptersIn(await within(clock, ANSWER_MS, answer, () => new AdapterError('silent')));
  } catch (error) {
    throw diagnosis(error);
  } finally {
    if (bus) leaveBus(bus);
  }
}

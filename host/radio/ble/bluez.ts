import type { Socket } from 'node:net';
import type { MessageBus, ProxyObject } from 'dbus-next';
import { messageOf } from '../../system/errors.js';
import type { Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { AdapterError } from './advice.js';

const ANSWER_MS = 4000;

/** Twice what 64 boards need. Passing phones, which keep changing address, would fill any room. */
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

/** Noble has BlueZ describe a characteristic afresh for each write, and every device for each scan. */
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

/** Asks BlueZ for an adapter. Noble reports every way in which that fails as "unsupported", or crashes. */
export async function checkBluez(dbus: typeof import('dbus-next'), clock: Clock): Promise<void> {
  const question = new dbus.Message({
    destination: 'org.bluez',
    path: '/',
    interface: 'org.freedesktop.DBus.ObjectManager',
    member: 'GetManagedObjects',
  });
  let bus: MessageBus | undefined;
  try {
    const answer = new Promise<Record<string, object>>((resolve, reject) => {
      bus = dbus.systemBus().on('error', reject);
      bus.call(question).then((reply) => resolve(reply?.body[0]), reject);
    });
    const objects = await within(clock, ANSWER_MS, answer, () => new AdapterError('silent'));
    if (!Object.values(objects).some((object) => 'org.bluez.Adapter1' in object)) {
      throw new AdapterError('no-adapter');
    }
  } catch (error) {
    throw diagnosis(error);
  } finally {
    if (bus) leaveBus(bus);
  }
}

import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import type { AdapterState, Noble } from '@stoprocent/noble';
import type { MessageBus } from 'dbus-next';
import { InputError, messageOf } from '../../system/errors.js';
import type { Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { AdapterError, type AdapterProblem } from './advice.js';
import {
  type BluezAdapter,
  chooseAdapter,
  leaveBus,
  listAdapters,
  onUnplugged,
  rememberObjects,
} from './bluez.js';
import { bindingName, bluetoothSystem } from './system.js';

/** The wait for the adapter's state. With the question to BlueZ before it, a command still gives up within 10 s. */
const POWER_MS = 4000;
/** If macOS gives no state in this time, it is asking the user for permission. */
const ASKING_MS = 1500;
const PERMISSION_MS = 5 * 60_000;
const ASKING =
  'Waiting for permission to use Bluetooth. macOS asks the first time: click Allow in its dialog, which may be behind this window.';

export interface CreatedNoble {
  readonly noble: Noble;
  /** Which adapter noble uses. Only BlueZ offers a choice. */
  readonly adapter?: BluezAdapter;
}

const STATE_PROBLEMS: Partial<Record<AdapterState, AdapterProblem>> = {
  poweredOff: 'off',
  unauthorized: 'denied',
  unsupported: 'no-adapter',
};

const SERVICE_EVENTS = /^(read|write|notify|characteristicsDiscover(ed)?)$/;

/** The part of noble below its interface, where two of its crashes have to be caught. */
interface Inside {
  readonly _bindings: EventEmitter & { _bus?: MessageBus; _objectManager?: EventEmitter };
  readonly _characteristics: Record<string, Record<string, unknown> | undefined>;
}

const insideOf = (noble: Noble) => noble as unknown as Inside;

const require = createRequire(import.meta.url);

function load<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    // npm leaves out an optional package that it can neither find a binary of nor compile.
    const isUnbuilt =
      (bluetoothSystem() === 'win32' && process.arch === 'arm64') || /No native build/.test(messageOf(error));
    throw isUnbuilt
      ? new AdapterError('no-binary', `${bluetoothSystem()} on ${process.arch}`)
      : new AdapterError('no-library', messageOf(error));
  }
}

/** The package's main file would make a second stack, on the raw adapter, as it loads. */
const newNoble = (options = {}): Noble =>
  load(() => require('@stoprocent/noble/lib/resolve-bindings')(bindingName(), options));

/** `wanted` is an adapter's name or address. */
export async function createNoble(clock: Clock, wanted?: string): Promise<CreatedNoble> {
  if (bindingName() === 'dbus') {
    const dbus = load(() => require('dbus-next'));
    const adapter = chooseAdapter(await listAdapters(dbus, clock), wanted);
    return { noble: newNoble({ adapterId: adapter.id }), adapter };
  }
  if (wanted === undefined) return { noble: newNoble() };
  if (bindingName() !== 'hci')
    throw new InputError({ text: 'Only on Linux can an adapter be chosen.', cause: 'adapter-not-choosable' });
  const number = /^hci(\d+)$/.exec(wanted)?.[1];
  if (!number)
    throw new InputError({
      text: 'With NOBLE_BINDINGS=hci, an adapter is chosen by its name.',
      cause: 'adapter-name',
    });
  return { noble: newNoble({ deviceId: Number(number) }) };
}

/** Why the adapter cannot be used just now, if it cannot. */
export function adapterProblem({ state }: Noble): AdapterError | undefined {
  return state === 'poweredOn' ? undefined : new AdapterError(STATE_PROBLEMS[state] ?? 'silent');
}

/** When the power goes noble forgets every board's services, and then throws on late news of any of them. */
function ignoreForgotten(noble: Noble): void {
  const { _bindings: bindings } = insideOf(noble);
  const emit = bindings.emit.bind(bindings);
  bindings.emit = (event: string, ...values: string[]) => {
    const [board, service] = values;
    const isForgotten = SERVICE_EVENTS.test(event) && !insideOf(noble)._characteristics[board]?.[service];
    return !isForgotten && emit(event, ...values);
  };
}

function start(noble: Noble): void {
  const { _bindings: bindings } = insideOf(noble);
  const ownListeners = process.listeners('SIGINT');
  // Noble would print its warnings.
  noble.removeAllListeners('warning');
  // Each search for a board adds a listener.
  noble.setMaxListeners(0);
  ignoreForgotten(noble);
  // Reading the state starts the bindings.
  void noble.state;
  // The HCI bindings exit on Ctrl-C, before any robot has been told to stop.
  for (const listener of process.listeners('SIGINT')) {
    if (!ownListeners.includes(listener)) process.off('SIGINT', listener);
  }
  // Nobody listens for the bus's errors, so each would end the process.
  bindings._bus?.on('error', () => bindings.emit('stateChange', 'unknown'));
  if (bindings._bus) rememberObjects(bindings._bus);
}

function settledState(noble: Noble): Promise<void> {
  return new Promise((resolve) => {
    const check = () => (noble.state === 'poweredOn' || noble.state in STATE_PROBLEMS) && resolve();
    noble.on('stateChange', check);
    check();
  });
}

export function stopNoble(noble: Noble): void {
  try {
    noble.stop();
  } catch {
    // Bindings that failed to start have nothing to stop.
  }
  const { _bus: bus } = insideOf(noble)._bindings;
  if (bus) leaveBus(bus);
}

/** At first use macOS asks the user, and tells no state until there is an answer. */
async function awaitState(noble: Noble, clock: Clock, say?: (text: string) => void): Promise<void> {
  const settled = settledState(noble);
  if (bluetoothSystem() !== 'darwin')
    return within(clock, POWER_MS, settled, () => new AdapterError('silent'));
  const cancel = clock.after(ASKING_MS, () => say?.(ASKING));
  await within(clock, PERMISSION_MS, settled, () => new AdapterError('unanswered')).finally(cancel);
}

/** Resolves when the adapter is on. Noble's own wait for power would sit out its timeout where there is none. */
export async function startNoble(
  { noble, adapter }: CreatedNoble,
  clock: Clock,
  say?: (text: string) => void,
): Promise<void> {
  try {
    start(noble);
    await awaitState(noble, clock, say);
    const problem = adapterProblem(noble);
    if (problem) throw problem;
    const { _bindings: bindings } = insideOf(noble);
    if (adapter)
      onUnplugged(bindings._objectManager!, adapter, () => bindings.emit('stateChange', 'unsupported'));
  } catch (error) {
    stopNoble(noble);
    throw error instanceof AdapterError ? error : new AdapterError('no-adapter', messageOf(error));
  }
}

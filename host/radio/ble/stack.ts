import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import type { AdapterState, Noble } from '@stoprocent/noble';
import type { MessageBus } from 'dbus-next';
import { messageOf } from '../../system/errors.js';
import type { Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { AdapterError, type AdapterProblem } from './advice.js';
import { checkBluez, leaveBus, rememberObjects } from './bluez.js';

/** With the question to BlueZ before it, a command still gives up within 10 s. */
const POWER_MS = 4000;

const STATE_PROBLEMS: Partial<Record<AdapterState, AdapterProblem>> = {
  poweredOff: 'off',
  unauthorized: 'denied',
  unsupported: 'no-adapter',
};

const SERVICE_EVENTS = /^(read|write|notify|characteristicsDiscover(ed)?)$/;

/** The part of noble below its interface, where two of its crashes have to be caught. */
interface Inside {
  readonly _bindings: EventEmitter & { _bus?: MessageBus };
  readonly _characteristics: Record<string, Record<string, unknown> | undefined>;
}

const insideOf = (noble: Noble) => noble as unknown as Inside;

const require = createRequire(import.meta.url);

function load<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw new AdapterError('no-library', messageOf(error));
  }
}

async function createNoble(clock: Clock): Promise<Noble> {
  // Through BlueZ, Linux needs no root, and shares the adapter with the desktop instead of fighting it.
  const binding =
    process.env.NOBLE_BINDINGS?.toLowerCase() || (process.platform === 'linux' ? 'dbus' : 'default');
  if (binding === 'dbus')
    await checkBluez(
      load(() => require('dbus-next')),
      clock,
    );
  // The package's main file would make a second stack, on the raw adapter, as it loads.
  return load(() => require('@stoprocent/noble/lib/resolve-bindings')(binding));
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
  // It would print them.
  noble.removeAllListeners('warning');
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

/** A noble whose adapter is on. Its own wait for power would sit out its timeout where there is none. */
export async function startNoble(clock: Clock, given?: Noble): Promise<Noble> {
  const noble = given ?? (await createNoble(clock));
  try {
    start(noble);
    await within(clock, POWER_MS, settledState(noble), () => new AdapterError('silent'));
    const problem = adapterProblem(noble);
    if (problem) throw problem;
    return noble;
  } catch (error) {
    stopNoble(noble);
    throw error instanceof AdapterError ? error : new AdapterError('no-adapter', messageOf(error));
  }
}

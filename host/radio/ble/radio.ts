import type { Noble, Peripheral } from '@stoprocent/noble';
import { ADDRESS_PATTERN, canonicalAddress } from '../../files/config/address.js';
import { type BoardKind, boardAdvertising } from '../../files/config/boards.js';
import { HardwareError } from '../../system/errors.js';
import type { Connection, Radio } from '../radio.js';
import { type Clock, realClock } from '../../system/clock.js';
import { AdapterError } from './advice.js';
import { BleConnection } from './connection.js';
import { Scanner } from './scanner.js';
import { bareUuid, GATT } from './services.js';
import { adapterProblem, startNoble, stopNoble } from './stack.js';

/** A board that lost its link advertises again after 4 s, when it has noticed. */
const FIND_MS = 6000;

/** A device nearby that has a Nordic UART, or the name of a board. */
export interface Sighting {
  readonly address: string;
  /** As advertised, so anyone's text. */
  readonly name: string;
  /** Absent if the name does not tell. */
  readonly board?: BoardKind;
  readonly rssiDbm: number;
}

interface Stack {
  readonly noble: Noble;
  readonly scanner: Scanner;
}

/** Two stacks in one process would fight over the adapter, so all open radios share one. */
let shared: { readonly stack: Promise<Stack>; radios: number } | undefined;

/** macOS hides addresses, and numbers devices itself. */
function addressOf({ address, id }: Peripheral): string {
  return canonicalAddress(process.platform !== 'darwin' && ADDRESS_PATTERN.test(address) ? address : id);
}

function sightingOf(peripheral: Peripheral): Sighting | undefined {
  const { localName: name = '', serviceUuids = [] } = peripheral.advertisement;
  const board = boardAdvertising(name);
  // BlueZ also lists what it remembers from other days, with no signal.
  const isNear = peripheral.rssi !== 0;
  if (!isNear || !(board || serviceUuids.includes(bareUuid(GATT.repl.service)))) return undefined;
  return { address: addressOf(peripheral), name, board, rssiDbm: peripheral.rssi };
}

/** The computer's Bluetooth adapter, through noble. */
export class BleRadio implements Radio {
  private readonly connections = new Map<string, BleConnection>();
  /** Each ends a scan in progress. */
  private readonly scans = new Set<() => void>();
  private closing?: Promise<void>;

  constructor(
    private readonly stack: Stack,
    private readonly clock: Clock,
    private readonly release: () => Promise<void>,
  ) {}

  /** What advertises in that time, nearest first. */
  async scan(durationMs: number): Promise<Sighting[]> {
    this.checkUsable();
    const { scanner } = this.stack;
    const sightings = new Map<string, Sighting>();
    const stop = scanner.watch((peripheral) => {
      const sighting = sightingOf(peripheral);
      if (sighting) sightings.set(sighting.address, sighting);
    });
    try {
      // The time counts from here, however slow the adapter is to begin.
      if (!(await scanner.started)) throw new AdapterError('silent', 'it will not scan');
      await this.watch(durationMs, () => false);
    } finally {
      stop();
    }
    return [...sightings.values()].sort((a, b) => b.rssiDbm - a.rssiDbm);
  }

  /** Always after a fresh scan: BlueZ forgets boards, and noble remembers links that have ended. */
  async connect(address: string): Promise<Connection> {
    await this.connections.get(address)?.close();
    const peripheral = await this.watch(FIND_MS, (candidate) => addressOf(candidate) === address);
    this.checkUsable();
    if (!peripheral) throw new HardwareError('it is not advertising');
    const connection = new BleConnection(peripheral, this.clock);
    this.connections.set(address, connection);
    void connection.closed.then(() => this.connections.delete(address));
    try {
      await connection.open();
      return connection;
    } catch (error) {
      // The adapter's link is free again before the caller goes on to another board.
      await connection.close();
      throw error;
    }
  }

  close(): Promise<void> {
    for (const end of this.scans) end();
    const hangUps = [...this.connections.values()].map((connection) => connection.close());
    return (this.closing ??= Promise.all(hangUps).then(this.release));
  }

  private checkUsable(): void {
    const problem = this.closing
      ? new HardwareError('the radio was closed')
      : adapterProblem(this.stack.noble);
    if (problem) throw problem;
  }

  /** Scans until a device is the one wanted, or the time is up. */
  private async watch(
    limitMs: number,
    isWanted: (seen: Peripheral) => boolean,
  ): Promise<Peripheral | undefined> {
    this.checkUsable();
    let end!: (found?: Peripheral) => void;
    const ended = new Promise<Peripheral | undefined>((resolve) => (end = resolve));
    const cancels = [
      this.clock.after(limitMs, () => end()),
      this.stack.scanner.watch((peripheral) => isWanted(peripheral) && end(peripheral)),
      () => this.scans.delete(end),
    ];
    this.scans.add(end);
    return ended.finally(() => cancels.forEach((cancel) => cancel()));
  }
}

async function startStack(clock: Clock, given?: Noble): Promise<Stack> {
  const noble = await startNoble(clock, given);
  return { noble, scanner: new Scanner(noble, clock) };
}

/** Rejects with an AdapterError within 8 s. `noble` replaces the one for this system. */
export async function openBleRadio(clock = realClock(), noble?: Noble): Promise<BleRadio> {
  const share = (shared ??= { stack: startStack(clock, noble), radios: 0 });
  share.radios++;
  const stack = await share.stack.catch((error: unknown) => {
    shared = undefined;
    throw error;
  });
  return new BleRadio(stack, clock, async () => {
    if (--share.radios > 0) return;
    shared = undefined;
    await stack.scanner.idle();
    stopNoble(stack.noble);
  });
}

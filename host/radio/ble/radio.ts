import type { Noble, Peripheral } from '@stoprocent/noble';
import type { BoardKind } from '../../files/config/boards.js';
import { HardwareError, messageOf } from '../../system/errors.js';
import { type AdapterOptions, type Connection, type Radio, NotAdvertising } from '../radio.js';
import { type Clock, realClock } from '../../system/clock.js';
import { Adapter } from './adapter.js';
import { AdapterError } from './advice.js';
import type { BluezAdapter } from './bluez.js';
import { BleConnection } from './connection.js';
import { labelOf, mayBeAt, type Sighting, sightingOf } from './sighting.js';
import { adapterProblem } from './stack.js';

/** A board that lost its link advertises again after 4 s, when it has noticed. */
const FIND_MS = 6000;

/** Two stacks in one process would fight over the adapter, so all open radios share one. */
let shared: { readonly adapter: Promise<Adapter>; radios: number } | undefined;

/** The computer's Bluetooth adapter, through noble. */
export class BleRadio implements Radio {
  private readonly connections = new Map<string, BleConnection>();
  /** Each ends a scan in progress. */
  private readonly scans = new Set<() => void>();
  /** Pairs of an address and a device whose name fitted that address, but which proved to be another board. */
  private readonly wrongDevices = new Set<string>();
  private opening = 0;
  private closing?: Promise<void>;

  constructor(
    private readonly adapter: Adapter,
    private readonly clock: Clock,
    private readonly release: () => Promise<void>,
    private readonly log: AdapterOptions['log'] = () => {},
  ) {}

  /** Which adapter is in use, on a system that tells. */
  get chosen(): BluezAdapter | undefined {
    return this.adapter.stack.adapter;
  }

  /** The boards that advertise within that time, nearest first. */
  async scan(durationMs: number): Promise<Sighting[]> {
    await this.makeUsable();
    const { scanner } = this.adapter.stack;
    const sightings = new Map<string, Sighting>();
    const stop = scanner.watch((peripheral) => {
      const sighting = sightingOf(peripheral, sightings.get(peripheral.id));
      if (sighting) sightings.set(peripheral.id, sighting);
    });
    try {
      // The time counts from here, however slow the adapter is to begin.
      if (!(await scanner.started)) throw new AdapterError('silent', 'it will not scan');
      await this.watch(durationMs, () => false);
      if (!this.closing) this.checkUsable();
    } finally {
      stop();
    }
    return [...sightings.values()].sort((a, b) => b.rssiDbm - a.rssiDbm);
  }

  async connect(address: string, board?: BoardKind): Promise<Connection> {
    const log = (text: string) => this.log?.(`${address}: ${text}`);
    try {
      await this.connections.get(address)?.close();
      await this.makeUsable();
      log('searching');
      // Always scan before connecting: BlueZ forgets boards, and noble remembers links that have ended.
      const peripheral = await this.watch(FIND_MS, (candidate) => this.isFor(address, candidate, board));
      this.checkUsable();
      if (!peripheral) throw new NotAdvertising();
      log(`heard at ${peripheral.rssi} dBm, with ${this.connections.size} other links`);
      const connection = await this.open(address, peripheral);
      log(`connected, ${connection.offers('robot') ? 'with' : 'without'} gatherbot's service`);
      void connection.closed.then(() => log('disconnected'));
      return connection;
    } catch (error) {
      log(messageOf(error));
      throw error;
    }
  }

  close(): Promise<void> {
    for (const end of this.scans) end();
    const hangUps = [...this.connections.values()].map((connection) => connection.close());
    return (this.closing ??= Promise.all(hangUps).then(this.release));
  }

  private isFor(address: string, candidate: Peripheral, board?: BoardKind): boolean {
    return (
      mayBeAt(address, labelOf(candidate), board) &&
      !this.wrongDevices.has(address + candidate.id) &&
      !this.isTaken(candidate)
    );
  }

  private isTaken(candidate: Peripheral): boolean {
    return [...this.connections.values()].some(({ peripheral }) => peripheral === candidate);
  }

  private async open(address: string, peripheral: Peripheral): Promise<BleConnection> {
    // Two searches by name may have ended at one advertisement.
    if (this.isTaken(peripheral)) throw new NotAdvertising();
    const isByName = labelOf(peripheral).address !== address;
    const markWrongDevice = () => void this.wrongDevices.add(address + peripheral.id);
    const connection = new BleConnection(peripheral, this.clock, isByName ? markWrongDevice : undefined);
    this.connections.set(address, connection);
    void connection.closed.then(() => this.connections.delete(address));
    try {
      await connection.open(this.opening++);
      return connection;
    } catch (error) {
      // The adapter's link is free again before the caller goes on to another board.
      await connection.close();
      throw error;
    } finally {
      this.opening--;
    }
  }

  private async makeUsable(): Promise<void> {
    if (!this.closing) await this.adapter.follow();
    this.checkUsable();
  }

  private checkUsable(): void {
    const problem = this.closing
      ? new HardwareError('the radio was closed')
      : adapterProblem(this.adapter.stack.noble);
    if (problem) throw problem;
  }

  /** Scans until a device is the one wanted, the time is up, or the adapter goes. */
  private async watch(
    limitMs: number,
    isWanted: (seen: Peripheral) => boolean,
  ): Promise<Peripheral | undefined> {
    this.checkUsable();
    const { noble, scanner } = this.adapter.stack;
    let end!: (found?: Peripheral) => void;
    const ended = new Promise<Peripheral | undefined>((resolve) => (end = resolve));
    const onState = (state: string) => state === 'poweredOn' || end();
    const cancels = [
      this.clock.after(limitMs, () => end()),
      scanner.watch((peripheral) => isWanted(peripheral) && end(peripheral)),
      () => this.scans.delete(end),
      () => noble.removeListener('stateChange', onState),
    ];
    this.scans.add(end);
    noble.on('stateChange', onState);
    return ended.finally(() => cancels.forEach((cancel) => cancel()));
  }
}

/**
 * Rejects with an AdapterError within 8 s, unless macOS is waiting for the user. `noble` replaces the one for this
 * system.
 */
export async function openBleRadio(
  clock = realClock(),
  noble?: Noble,
  options: AdapterOptions = {},
): Promise<BleRadio> {
  const share = (shared ??= { adapter: Adapter.open(clock, options, noble), radios: 0 });
  share.radios++;
  const adapter = await share.adapter.catch((error: unknown) => {
    shared = undefined;
    throw error;
  });
  const release = async () => {
    if (--share.radios > 0) return;
    shared = undefined;
    await adapter.close();
  };
  return new BleRadio(adapter, clock, release, options.log);
}

/** This computer's radio, in real time. */
export const openAdapter = (options?: AdapterOptions): Promise<BleRadio> =>
  openBleRadio(realClock(), undefined, options);

import type { Noble } from '@stoprocent/noble';
import type { Clock } from '../../system/clock.js';
import { Scanner } from './scanner.js';
import { adapterProblem, createNoble, type CreatedNoble, startNoble, stopNoble } from './stack.js';
import type { AdapterOptions } from '../radio.js';

interface Stack extends CreatedNoble {
  readonly scanner: Scanner;
}

async function startStack(created: CreatedNoble, clock: Clock, { say, log }: AdapterOptions): Promise<Stack> {
  const { noble, adapter } = created;
  await startNoble(created, clock, say);
  log?.(`adapter: ${adapter ? `${adapter.id} is ` : ''}on`);
  noble.on('stateChange', (state) => log?.(`adapter: ${state}`));
  return { ...created, scanner: new Scanner(noble, clock) };
}

/** The adapter in use. Noble stays with one of BlueZ's for life, so following another takes a new noble. */
export class Adapter {
  private moving?: Promise<void>;

  private constructor(
    public stack: Stack,
    private readonly clock: Clock,
    private readonly options: AdapterOptions,
  ) {}

  static async open(clock: Clock, options: AdapterOptions, noble?: Noble): Promise<Adapter> {
    const created = noble ? { noble } : await createNoble(clock, options.adapter?.toLowerCase());
    return new Adapter(await startStack(created, clock, options), clock, options);
  }

  /** If the adapter has gone or is off, moves to one that is on. Rejects if there is none. */
  async follow(): Promise<void> {
    if (!this.stack.adapter || !adapterProblem(this.stack.noble)) return;
    await (this.moving ??= this.move().finally(() => (this.moving = undefined)));
  }

  async close(): Promise<void> {
    await this.moving?.catch(() => {});
    await this.stack.scanner.idle();
    stopNoble(this.stack.noble);
  }

  private async move(): Promise<void> {
    const { clock, options, stack: old } = this;
    // An adapter that the user chose is known by its address, which it keeps under a new name.
    const created = await createNoble(clock, options.adapter && old.adapter?.address);
    const stack = await startStack(created, clock, options);
    // The old one may have come back meanwhile, and have links again.
    if (!adapterProblem(old.noble)) return stopNoble(stack.noble);
    this.stack = stack;
    stopNoble(old.noble);
  }
}

import { GatherbotError, messageOf } from '../../system/errors.js';
import type { HeaderEvent, RoundEvent } from '../../model/events.js';
import type { Census, Change, Fleet, Look, Move } from '../../model/fleet.js';
import { EMPTY_ROSTER, rosterAfter } from '../../model/roster.js';
import { SPACES } from '../../model/space.js';
import type { Answer, Point, Robogram, SpaceName, View } from '../../model/types.js';
import { againstReference } from './against-reference.js';

export interface Tally {
  /** Answers worked out again. None, if the trace's robogram was not given. */
  recomputed: number;
  /** Views on which the core and the float reference agree. */
  agreeWithReference: number;
  /** Views with a near tie that the reference's doubles cannot decide. */
  undecidable: number;
}

const show = ([nx, ny, den]: Answer): string => `(${nx}/${den}, ${ny}/${den})`;

/** A fleet that answers as a trace did, once it has worked out the same answers afresh. */
export class RecordedFleet implements Fleet {
  readonly kind = 'recorded';
  readonly space: SpaceName;
  readonly cellMm: number;
  readonly names: readonly string[];
  readonly changes: Change[] = [];
  readonly tally: Tally = { recomputed: 0, agreeWithReference: 0, undecidable: 0 };
  /** The round being replayed. */
  round!: RoundEvent;

  private readonly positions: Point[];
  /** Robots that gave no answer, and so must be dropped before the next round. */
  private readonly silent = new Set<number>();

  constructor(
    header: HeaderEvent,
    private readonly robogram: Robogram | undefined,
    private readonly isCore: boolean,
  ) {
    this.space = header.space ?? 'grid';
    this.cellMm = header.cellMm ?? 1;
    this.names = rosterAfter(EMPTY_ROSTER, header).names;
    this.positions = [...header.robots];
  }

  async census(): Promise<Census> {
    const changes = this.changes.splice(0);
    for (const change of changes) {
      if (change.type === 'dropped') this.silent.delete(change.robot);
      else this.positions[change.robot] = change.at;
    }
    return { positions: [...this.positions], changes };
  }

  async look(looks: readonly Look[]): Promise<(Answer | null)[]> {
    const { round, activated, answers } = this.round;
    for (const robot of this.silent) {
      throw new GatherbotError(`Round ${round - 1}, robot ${robot} has no answer, and yet is not dropped.`);
    }
    const recordedOf = new Map(activated.map((robot, index) => [robot, answers?.[index]]));
    return looks.map((look) => {
      const recorded = recordedOf.get(look.robot);
      if (recorded === null) this.silent.add(look.robot);
      try {
        return recorded === null ? null : this.answer(look.view, recorded);
      } catch (error) {
        const name = this.names[look.robot] ?? 'added';
        throw new GatherbotError(`Round ${round}, robot ${look.robot} (${name}): ${messageOf(error)}`);
      }
    });
  }

  private answer(view: View, recorded: Answer | undefined): Answer {
    if (!this.robogram) {
      if (recorded) return recorded;
      throw new Error('the trace holds no answer. Pass its robogram with --robogram.');
    }
    const today = this.robogram(view.xs, view.ys, view.counts, view.cell2);
    this.tally.recomputed++;
    const space = SPACES[this.space];
    // The round loop says what is wrong with an answer that is no fraction.
    if (!space.isAnswer(today)) return today;
    if (recorded && !(space.isAnswer(recorded) && this.isSame(today, recorded))) {
      throw new Error(`the recorded answer is ${show(recorded)}, but today's is ${show(today)}.`);
    }
    if (this.isCore && this.space === 'grid') this.compare(this.robogram, view);
    return today;
  }

  private compare(core: Robogram, view: View): void {
    const comparison = againstReference(core, view);
    if (comparison.result === 'differs') {
      const { core, reference } = comparison;
      throw new Error(
        `with cell2 = 0 the core answers (${core.join(', ')}), the reference (${reference.join(', ')}).`,
      );
    }
    this.tally[comparison.result === 'agrees' ? 'agreeWithReference' : 'undecidable']++;
  }

  /** Equal as fractions, so that a later core is free to scale them differently. */
  private isSame([nx, ny, den]: Answer, [mx, my, mden]: Answer): boolean {
    if (this.space === 'plane') {
      return Math.hypot(nx / den - mx / mden, ny / den - my / mden) <= (1e-9 * Math.hypot(nx, ny)) / den;
    }
    const isEqual = (n: number, m: number): boolean => BigInt(n) * BigInt(mden) === BigInt(m) * BigInt(den);
    return isEqual(nx, mx) && isEqual(ny, my);
  }

  async move(moves: readonly Move[]): Promise<void> {
    for (const { robot, to } of moves) this.positions[robot] = to;
  }

  nowMs = (): number => 0;
  status = (): [] => [];
  async open(): Promise<void> {}
  async stop(): Promise<void> {}
  async close(): Promise<void> {}
}

import { GatherbotError, problemsOf } from '../../system/errors.js';
import { consult } from '../../model/consult.js';
import type { HeaderEvent, RoundEvent } from '../../model/events.js';
import type { Census, Change, Fleet, Look, Move } from '../../model/fleet.js';
import { EMPTY_ROSTER, rosterAfter } from '../../model/roster.js';
import { SPACES } from '../../model/space.js';
import type { Answer, Point, Robogram, SpaceName, View } from '../../model/types.js';
import { againstReference } from './against-reference.js';
import { ReplayError } from './replay-error.js';

export interface Tally {
  /** How many answers were worked out again. 0 if the trace's robogram was not given. */
  recomputed: number;
  /** Views on which the core and the float reference agree. */
  agreeWithReference: number;
  /** Views with a near tie that the reference's doubles cannot decide. */
  undecidable: number;
}

/** A board's roots and sines differ from Node's in the last bits, and a robogram may round its answer from them. */
const LAST_BITS_CELLS = 0.002;

const show = ([nx, ny, den]: Answer): string => `(${nx}/${den}, ${ny}/${den})`;

/** The fleet of a replay. It works out each answer afresh, and throws if the trace recorded another. */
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
      const text = `Round ${round - 1}, robot ${robot} has no answer, and yet is not dropped.`;
      throw new ReplayError([text], { round: round - 1, robot });
    }
    const recordedOf = new Map(activated.map((robot, index) => [robot, answers?.[index]]));
    const todays = this.robogram && consult(this.robogram, this.space, looks).answers;
    return looks.map((look, nth) => {
      const recorded = recordedOf.get(look.robot);
      if (recorded === null) this.silent.add(look.robot);
      try {
        return recorded === null ? null : this.answer(look, recorded, todays?.[nth]);
      } catch (error) {
        const { robot } = look;
        const whose = `Round ${round}, robot ${robot} (${this.names[robot] ?? 'added'}): `;
        throw new ReplayError(problemsOf(error, whose), { round, robot });
      }
    });
  }

  private answer(look: Look, recorded: Answer | undefined, today: Answer | undefined): Answer {
    const given = recorded && SPACES[this.space].answerOf(recorded);
    if (recorded && !given) throw new Error(`the recorded answer, ${show(recorded)}, is no destination.`);
    if (!today) {
      if (given) return given;
      throw new GatherbotError({ text: 'the trace holds no answer.', cause: 'needs-robogram' });
    }
    this.tally.recomputed++;
    if (given && !this.isSame(today, given)) {
      const gap = Math.hypot(...[0, 1].map((axis) => today[axis] / today[2] - given[axis] / given[2]));
      if (look.robogram && gap <= LAST_BITS_CELLS * Math.sqrt(look.view.cell2)) return given;
      throw new Error(`the recorded answer is ${show(recorded)}, but today's is ${show(today)}.`);
    }
    if (this.isCore && this.space === 'grid') this.compare(this.robogram!, look.view);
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

  /** Compares two answers as fractions, so that a later core is free to scale them differently. */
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

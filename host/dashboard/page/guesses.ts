import { distance } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { readStored, writeStored } from './storage.js';

const STORAGE_KEY = 'gatherbot-guesses';

/** Where somebody thinks that the robots will meet. */
export interface Guess {
  /** Shown on the table. It stays the same when other guesses are removed. */
  readonly number: number;
  readonly name: string;
  readonly atMm: Point;
}

export const guessName = ({ name, number }: Guess): string => name.trim() || `Guess ${number}`;

/** The guesses that are nearest to `pointMm`, to the millimetre, and how far off they are. */
export function closestOf(guesses: readonly Guess[], pointMm: Point): { closest: Guess[]; offMm: number } {
  const offMmOf = ({ atMm }: Guess) => Math.round(distance(atMm, pointMm));
  const offMm = Math.min(...guesses.map(offMmOf));
  return { closest: guesses.filter((guess) => offMmOf(guess) === offMm), offMm };
}

/** "Guess first", and the class's guesses for each layout. They outlast a reload. */
export class Guesses {
  private state: { isOn: boolean; byLayout: [layout: string, guesses: readonly Guess[]][] } = {
    isOn: false,
    byLayout: [],
  };

  /** `layout` names what is on the table now. */
  constructor(
    private readonly layout: () => string,
    private readonly onChange: () => void,
  ) {
    try {
      const stored = JSON.parse(readStored('session', STORAGE_KEY) ?? '') as Guesses['state'];
      if (Array.isArray(stored.byLayout)) this.state = stored;
    } catch {
      // There are none yet.
    }
  }

  get isOn(): boolean {
    return this.state.isOn;
  }

  /** None while Guess first is off. */
  get all(): readonly Guess[] {
    return (this.isOn && new Map(this.state.byLayout).get(this.layout())) || [];
  }

  turn(isOn: boolean): void {
    this.save({ ...this.state, isOn });
  }

  add(atMm: Point): void {
    this.set([...this.all, { number: (this.all.at(-1)?.number ?? 0) + 1, name: '', atMm }]);
  }

  change(number: number, changes: Partial<Guess>): void {
    this.set(this.all.map((guess) => (guess.number === number ? { ...guess, ...changes } : guess)));
  }

  remove(number: number): void {
    this.set(this.all.filter((guess) => guess.number !== number));
  }

  set(guesses: readonly Guess[]): void {
    this.save({ ...this.state, byLayout: [...new Map(this.state.byLayout).set(this.layout(), guesses)] });
  }

  private save(state: Guesses['state']): void {
    this.state = state;
    writeStored('session', STORAGE_KEY, JSON.stringify(state));
    this.onChange();
  }
}

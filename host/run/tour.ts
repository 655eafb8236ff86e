// A tour arranges and gathers layouts in turn on one fleet. The command and the page both follow this one.
import type { LayoutConstraints } from '../files/layout/generate.js';
import type { Phase } from '../model/types.js';
import type { InputError } from '../system/errors.js';
import type { FleetSession } from './fleet-session.js';
import { refusalOf } from './layouts.js';
import type { NamedSource } from './plan.js';

/** From the simplest rule to the one that leads into the others. Every gathering ends in Gathered. */
const PHASE_ORDER: readonly Phase[] = ['Maj', 'Dc', 'Dd', 'Ec', 'Ed', 'Ic', 'Id', 'Sc', 'Sd', 'Gc', 'Gd'];

export interface TourStep extends NamedSource {
  /** Counted from 0. */
  readonly index: number;
  readonly seed: number;
  /** Gives the time that it took in ms, or why the step is skipped. Undefined if the fleet was stopped. */
  arrange(): Promise<number | InputError | undefined>;
}

/** The phases that such a fleet can show, and why it cannot show the others. Refuses a fleet that can show none. */
export function phasesFor(constraints: LayoutConstraints, seed: number) {
  // Two robots are in no phase, wherever they stand.
  const names = constraints.robots === 2 && constraints.hasOwnRobogram ? (['random'] as const) : PHASE_ORDER;
  const all = names.map((name) => ({ name, source: name, refusal: refusalOf(name, constraints, seed) }));
  if (all.every(({ refusal }) => refusal)) throw all[0].refusal;
  return { layouts: all.filter(({ refusal }) => !refusal), skipped: all.filter(({ refusal }) => refusal) };
}

/** The steps of `laps` rounds through the layouts. With `canSkip`, one that the remaining robots cannot form is skipped. */
export function* tour(
  session: FleetSession,
  layouts: readonly NamedSource[],
  { firstSeed, laps = Infinity, canSkip = true }: { firstSeed: number; laps?: number; canSkip?: boolean },
): Generator<TourStep, void> {
  let skipsInARow = 0;
  for (
    let index = 0;
    index < laps * layouts.length && skipsInARow < layouts.length && !session.isStopped;
    index++
  ) {
    const { name, source } = layouts[index % layouts.length];
    const seed = (firstSeed + index) >>> 0;
    const arrange = () =>
      session.arrange(source, seed).then(
        (timeMs) => ((skipsInARow = 0), timeMs),
        (error: unknown) => {
          const { constraints } = session;
          const refusal =
            canSkip && !refusalOf('random', constraints, seed) && refusalOf(source, constraints, seed);
          if (!refusal) throw error;
          skipsInARow++;
          return refusal;
        },
      );
    yield { index, name, source, seed, arrange };
  }
}

import { InputError } from '../../system/errors.js';
import { checkDepartures } from '../../model/departures.js';
import type { Departures } from '../../model/events.js';

/** One setting of the faults, such as `crash:2+async`. */
export interface Faults {
  readonly label: string;
  /** It is always the first robots that crash, and the next that are Byzantine. */
  readonly departures: Departures;
}

const KNOWN =
  'none, crash[:ROBOTS], byzantine[:ROBOTS], min-move[:MM], visibility:MM, async, mid-move and weak-multiplicity';
const PART =
  /^(?:(none|async|mid-move|weak-multiplicity)|(crash|byzantine)(?::([1-9]\d{0,3}))?|(min-move|visibility(?=:))(?::(\d+(?:\.\d+)?))?)$/;
const DEFAULT_MIN_MOVE_MM = 50;

const range = (first: number, count: number): number[] => Array.from({ length: count }, (_, i) => first + i);

export function parseFaults(label: string, fewestRobots: number): Faults {
  const amounts = new Map<string, number>();
  for (const part of label.split('+')) {
    const match = PART.exec(part);
    if (!match)
      throw new InputError(`"${part}" is not a fault. Choose from ${KNOWN}, and combine them with +.`);
    const [, flag, faulty, robots = 1, cut, mm = DEFAULT_MIN_MOVE_MM] = match;
    const name = flag ?? faulty ?? cut;
    if (amounts.has(name)) throw new InputError(`"${label}" names ${name} twice. Keep one.`);
    amounts.set(name, Number(cut ? mm : robots));
  }
  const [crashed, byzantine] = [amounts.get('crash') ?? 0, amounts.get('byzantine') ?? 0];
  if (crashed + byzantine >= fewestRobots) {
    throw new InputError(
      `"${label}" leaves none of ${fewestRobots} robots to gather. Use more robots or fewer faults.`,
    );
  }
  if (amounts.get('min-move') === 0) throw new InputError('The minimum move must be more than 0 mm.');
  if (amounts.get('visibility')! < 1) throw new InputError('The visibility must be at least 1 mm.');
  const departures: Departures = {
    crashes: range(0, crashed).map((robot) => [robot, 1]),
    byzantine: range(crashed, byzantine),
    minMoveCells: amounts.get('min-move'),
    visibilityCells: amounts.get('visibility'),
    async: amounts.has('async'),
    midMove: amounts.has('mid-move'),
    weakMultiplicity: amounts.has('weak-multiplicity'),
  };
  checkDepartures(departures, fewestRobots, 'grid');
  return { label, departures };
}

// A plan's demon and departures for the robots of one fleet, since a user may call a robot by its name.
import { roundsOf } from '../files/script.js';
import type { Demon } from '../model/demon.js';
import { namedDemon } from '../model/demons/named.js';
import { scriptedDemon } from '../model/demons/simple.js';
import type { Departures } from '../model/events.js';
import type { Fleet } from '../model/fleet.js';
import { robotIndex } from '../model/robot-names.js';
import { InputError } from '../system/errors.js';
import type { RunPlan } from './plan.js';
import type { Choices } from './spec.js';

export function demonOf({ script }: RunPlan, { demon, seed, fairness }: Choices, { names }: Fleet): Demon {
  if (demon === 'you') throw new InputError('Only on the page can you be the demon. Choose another.');
  if (demon !== 'script') return namedDemon(demon, { seed, fairnessRounds: fairness });
  return scriptedDemon(roundsOf(script!, names), { repeat: true });
}

export function departuresOf({ departures, robogram }: RunPlan, { names, cellMm }: Fleet): Departures {
  const { byzantine, crashes, minMoveMm, async, midMove, weakMultiplicity, visibilityMm } = departures;
  const indexOf = (robot: number | string, list: string) =>
    typeof robot === 'number' ? robot : robotIndex(robot, names, list);
  return {
    byzantine: byzantine?.map((robot) => indexOf(robot, 'The list of Byzantine robots')),
    crashes: crashes?.map(([robot, round]) => [indexOf(robot, 'The list of crashes'), round]),
    minMoveCells: minMoveMm ? minMoveMm / cellMm : departures.minMoveCells,
    async,
    midMove,
    weakMultiplicity,
    visibilityCells: visibilityMm ? visibilityMm / cellMm : departures.visibilityCells,
    robogram: robogram?.name,
  };
}

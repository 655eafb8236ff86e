// From layouts' names and flags to a fleet that can be arranged.
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import { generateLayout, type LayoutConstraints } from '../files/layout/generate.js';
import { checkStart, type Layout } from '../files/layout/index.js';
import { type FleetDescription, spaceOf } from '../fleet/description.js';
import { openFleet } from '../fleet/open.js';
import { constraintsFor, within } from '../fleet/room.js';
import { type LayoutSource, checkLayoutSource, Show } from '../fleet/show.js';
import type { Change, FleetEvent } from '../model/fleet.js';
import type { Point } from '../model/types.js';
import type { LayoutFlags } from './flags/layout.js';
import { note } from './gathering.js';
import { generatedBy, loadLayout } from '../files/layout/load.js';
import { fitIn } from '../files/layout/fit.js';

/** Every act is known to suit the fleet before any robot moves. */
export async function stage(
  description: FleetDescription,
  names: readonly string[],
  flags: LayoutFlags,
): Promise<{ acts: LayoutSource[]; constraints: LayoutConstraints }> {
  const wished = await constraintsFor(description, flags);
  const { robots, cellMm = 1 } = wished;
  const fit = flags.fit ? fitIn(wished) : undefined;
  const acts = names.map(
    (name) => generatedBy(name) ?? loadLayout(name, { cellMm, space: spaceOf(description), fit }),
  );
  const layouts = acts.filter((act) => typeof act !== 'string');
  const spotsMm = layouts.flatMap((layout) => layout.robots.map(([x, y]): Point => [x * cellMm, y * cellMm]));
  const constraints = await constraintsFor(
    description,
    { robots: robots ?? layouts[0]?.robots.length, cellMm, robogram: flags.robogram },
    spotsMm,
  );
  acts.forEach((act, i) => checkLayoutSource(act, constraints, flags.seed, names[i]));
  for (const layout of layouts) layout.notes.forEach(note);
  return { acts, constraints };
}

/** Simulated robots start from `from`, or strewn over the table, and are named as in the first layout. */
export async function openShow(
  description: FleetDescription,
  { acts, constraints }: { acts: readonly LayoutSource[]; constraints: LayoutConstraints },
  { seed, robogram, from }: { seed: number; robogram?: LoadedRobogram; from?: LayoutSource },
): Promise<Show> {
  let layout: Layout | undefined;
  if (description.kind !== 'ble' || constraints.pitchMm === undefined) {
    // Another seed than the first act's, which may be `random` too.
    layout = typeof from === 'object' ? from : generateLayout(from ?? 'random', constraints, ~seed >>> 0);
    layout = { ...layout, names: acts.find((act) => typeof act !== 'string')?.names ?? layout.names };
    checkStart(layout, constraints.space, constraints.hasOwnRobogram);
  }
  const fleet = await openFleet(within(description, constraints), {
    seed,
    layout,
    robogram: robogram?.run,
    robogramCode: robogram?.source,
  });
  return new Show(fleet, (event) => tellInterval(event, fleet.names), constraints.hasOwnRobogram);
}

function tellInterval(event: FleetEvent | Change, names: readonly string[]): void {
  if (event.type === 'notice') note(event.text);
  if (event.type === 'disturbance') note(`${names[event.robot]} was disturbed: ${event.cause}`);
  if (event.type === 'dropped') note(`${names[event.robot]} is dropped: ${event.cause}`);
  if (event.type === 'joined') note(`${names[event.robot]} is back.`);
}

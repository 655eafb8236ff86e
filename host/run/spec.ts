// What a user asks of a run, as plain JSON. Flags, the page's link and the library's options each become one.
import * as z from 'zod'; // In this form the web page carries only the parts that are used.
import type { FleetSpec } from '../fleet/spec.js';
import { DEMON_NAMES } from '../model/demons/named.js';
import type { Configuration } from '../model/types.js';

/** `script` plays the spec's script, and `you` activates the robots that the user picks on the page. */
const DEMONS = [...DEMON_NAMES, 'script', 'you'] as const;

const whole = (least: number, most: number) => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.int({ error }).min(least, { error }).max(most, { error });
};

/**
 * The options that may differ between runs on one open fleet. One that is added here is taken from the flag of the
 * same name, from the page's messages and from its link, with no change to those.
 */
export const RUN_CHOICES = z
  .object({
    demon: z.enum(DEMONS, { error: `must be one of ${[...DEMON_NAMES, 'you'].join(', ')}` }),
    seed: whole(0, 2 ** 32 - 1),
    /** The random demon and the adversary activate every robot within this many rounds. */
    fairness: whole(1, 100),
    maxRounds: whole(1, 1e9),
  })
  .partial();

export type RunChoices = z.infer<typeof RUN_CHOICES>;

/** The other demons have a fairness bound of their own. */
export const takesFairness = (demon: RunChoices['demon'] = 'random'): boolean =>
  demon === 'random' || demon === 'adversary';

/** The choices alone, out of an object that holds more. */
export const choicesIn = (options: RunChoices): RunChoices =>
  Object.fromEntries(
    Object.entries(options).filter(([key, value]) => key in RUN_CHOICES.shape && value !== undefined),
  );

/** The choices with their defaults filled in. */
export type Choices = RunChoices & Required<Pick<RunChoices, 'demon' | 'seed'>>;

/** The name of a file, an example or a generated layout; a file's text; or bare cells. */
export type LayoutSpec =
  string | { readonly name: string; readonly csv: string } | { readonly cells: Configuration };

/** A robot's index, or what a user typed for it: a name or a number. */
type RobotSpec = number | string;

/** The ways in which a run leaves the theorem's hypotheses. model/events.ts explains each. */
export interface DeparturesSpec {
  readonly byzantine?: readonly RobotSpec[];
  readonly crashes?: readonly (readonly [robot: RobotSpec, round: number])[];
  readonly minMoveMm?: number;
  readonly async?: boolean;
  readonly midMove?: boolean;
  readonly weakMultiplicity?: boolean;
  readonly visibilityMm?: number;
  /** The library gives those two distances in cells. */
  readonly minMoveCells?: number;
  readonly visibilityCells?: number;
}

export interface RunSpec extends RunChoices {
  readonly fleet: FleetSpec;
  /** Where the robots stand in round 1. Real robots on wheels drive there, and all others start there. */
  readonly layout?: LayoutSpec;
  /** In place of `layout`: the layouts to drive to in turn. Simulated robots set out `from` another, or at random. */
  readonly tour?: { readonly layouts: readonly string[]; readonly from?: string };
  /** How many robots a generated layout has. */
  readonly robots?: number;
  readonly cellMm?: number;
  /** Whether layouts are scaled to the table. */
  readonly fit?: boolean;
  /** The file of the script demon's rounds. */
  readonly script?: string;
  readonly departures?: DeparturesSpec;
  /** The name of a user's robogram, to run in place of gatherR2. */
  readonly robogram?: string;
}

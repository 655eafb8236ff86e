// The library's smaller functions, each behind a check of its arguments.
import { z } from 'zod';
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import { guarded } from '../boards/robogram/guard.js';
import { pathOf, readEvents, replayTrace as replayFile } from '../files/trace/replay-file.js';
import type { Replay } from '../files/trace/replay.js';
import type { Choice, Demon } from '../model/demon.js';
import { DEMON_NAMES, namedDemon as demonNamed, type DemonName } from '../model/demons/named.js';
import { scriptedDemon as demonOfScript } from '../model/demons/simple.js';
import type { EndEvent, HeaderEvent, RoundEvent, RunEvent } from '../model/events.js';
import type { Monitor } from '../model/monitors.js';
import { viewOf as gridViewOf } from '../model/frame.js';
import { spectrumOf as towersOf } from '../model/spectrum.js';
import type { Outcome, OwnRobogram, Point, Robogram } from '../model/types.js';
import { RunSummary } from '../run/summary.js';
import { GatherbotError, InputError, messageOf } from '../system/errors.js';
import type { Fixes } from '../system/problem.js';
import { aFunction, checkArgument, checkOptions, FLAG, PATH, SEED, whole, type Rules } from './arguments.js';

const point = z.tuple([z.number(), z.number()]);
const robotList = z.array(z.number());

export const MONITORS: Rules[string] = [
  z.array(z.object({ check: aFunction })),
  'a list of { name, check(round) }',
];
export const ROBOGRAM: Rules[string] = [aFunction, 'a function. For a file, pass await loadRobogram(path)'];

export const LIBRARY_FIXES: Fixes = {
  'file-exists': 'Choose another name, or pass the option "force" to replace it.',
  'trace-as-layout': 'Open it with readTrace or replayTrace.',
  'layout-too-wide': 'Check the layout\'s units, or pass the option "cellMm" or "fit".',
  'layout-too-small': 'Check the layout\'s units, or pass the option "fit".',
  'too-many-robots': 'Remove some, or use the "ideal" fleet.',
  'simulated-radio': 'Lower the option "loss", "disconnect" or "reboot".',
  'mishap-unnoticed': 'Leave out the option "tracker", or this mishap.',
  'no-image': 'Name its file in the option "image".',
  'no-desktop-espruino': "Set ESPRUINO_BIN to Espruino's desktop build.",
  'fairness-unused': 'Leave out the option "fairness".',
  'script-unused': 'Leave out the option "script" or "demon".',
  'robots-given': 'Leave out the option "robots".',
  'not-a-trace': 'Record one with the option "trace" of execute.',
  'needs-robogram': 'Pass its robogram as the option "robogram".',
};

/** A program reads only an error's message, so the fix is put there. */
function throwWithFix(error: unknown): never {
  if (error instanceof GatherbotError) error.message = messageOf(error, LIBRARY_FIXES);
  throw error;
}

export const withFixes = <T>(work: Promise<T>): Promise<T> => work.catch(throwWithFix);

export function namedDemon(name: DemonName, options: Parameters<typeof demonNamed>[1] = {}): Demon {
  checkArgument('name', name, [z.enum(DEMON_NAMES), `one of ${DEMON_NAMES.join(', ')}`]);
  checkOptions('namedDemon', options, {
    seed: SEED,
    fairnessRounds: [z.union([whole(1), z.literal(Infinity)]), 'a whole number from 1'],
  });
  return demonNamed(name, options);
}

/** Plays the given rounds and ends the run. With `repeat` it plays them for ever, and promises to be fair. */
export function scriptedDemon(
  rounds: readonly (readonly number[] | Choice)[],
  options: { repeat?: boolean } = {},
): Demon {
  const round = z.union([robotList, z.object({ activated: robotList })]);
  checkArgument('rounds', rounds, [z.array(round), 'a list of rounds, such as [[0, 2], [1]]']);
  checkOptions('scriptedDemon', options, { repeat: FLAG });
  return demonOfScript(rounds, options);
}

/** The towers of a configuration. With `weak` multiplicity detection a height is 1, or 2 for "several". */
export const spectrumOf: typeof towersOf = (configuration, options) => {
  checkArgument('configuration', configuration, [z.array(point), 'a list of points, each [x, y]']);
  return towersOf(configuration, options);
};

/** What a board at `self` is sent. */
export const viewOf: typeof gridViewOf = (spectrum, self, frame) => {
  const towers = z.array(z.object({ at: point, height: z.number() }));
  checkArgument('spectrum', spectrum, [towers, 'a list of towers, as spectrumOf gives']);
  checkArgument('self', self, [point, 'a point, [x, y]']);
  checkArgument('frame', frame, [z.object({ a: z.number(), b: z.number() }), '{ a, b, mirror }']);
  return gridViewOf(spectrum, self, frame);
};

/** A trace's line that is not its header or a round. */
export type TraceEvent = Exclude<RunEvent, HeaderEvent | RoundEvent>;

export interface Trace {
  readonly header: HeaderEvent;
  readonly rounds: readonly RoundEvent[];
  /** All other lines, in their order, such as disturbances, poses and the end. */
  readonly events: readonly TraceEvent[];
  /** Undefined if the trace was cut off. */
  readonly outcome?: Outcome;
  /** Where the robots gathered, if they did. */
  readonly point?: Point;
}

/** Reads a whole trace, and checks its form. It recomputes nothing: `replayTrace` does that. */
export function readTrace(trace: string | URL): Trace {
  checkArgument('trace', trace, PATH);
  let all: RunEvent[];
  try {
    all = [...readEvents(pathOf(trace))];
  } catch (error) {
    throwWithFix(error);
  }
  const end = all.find((event): event is EndEvent => event.type === 'end');
  const summary = new RunSummary();
  for (const event of all) summary.add(event);
  return {
    header: summary.header!,
    rounds: all.filter((event) => event.type === 'round'),
    events: all.filter((event) => event.type !== 'header' && event.type !== 'round'),
    outcome: end?.outcome,
    point: end?.outcome === 'gathered' ? summary.pointOf(end) : undefined,
  };
}

export interface ReplayTraceOptions {
  /** Recomputes the answers. A trace only names its robogram, and never loads it. */
  readonly robogram?: OwnRobogram;
  /** Checked on every round, besides the built-in ones. */
  readonly monitors?: readonly Monitor[];
  /** Whether to fail unless the trace is whole and every answer was recomputed. */
  readonly strict?: boolean;
}

/** Plays a trace again, with today's core or the given robogram. At the first difference it rejects with a ReplayError. */
export async function replayTrace(trace: string | URL, options: ReplayTraceOptions = {}): Promise<Replay> {
  checkArgument('trace', trace, PATH);
  checkOptions('replayTrace', options, { robogram: ROBOGRAM, monitors: MONITORS, strict: FLAG });
  const { robogram, monitors, strict } = options;
  return withFixes(replayFile(trace, { robogram: robogram && guarded(robogram), monitors, strict }));
}

/** What each robogram from `loadRobogram` was compiled to. Boards and the checker's threads need its source. */
const loadedRobograms = new WeakMap<OwnRobogram, LoadedRobogram>();

/** A robogram from `loadRobogram`, with its source. `user` names what needs that, for the refusal of a bare function. */
export function withSource(robogram: OwnRobogram, user: string): LoadedRobogram {
  const loaded = loadedRobograms.get(robogram);
  if (loaded) return loaded;
  throw new InputError(
    `${user} needs a robogram's source, and not a function. Pass await loadRobogram(path).`,
  );
}

/** A .ts or .js file as `--robogram` runs it: from a fresh module each time, with `console` on standard error. */
export async function loadRobogram(
  file: string | URL,
): Promise<Robogram & { readonly notes: readonly string[] }> {
  checkArgument('file', file, PATH);
  // The compiler is heavy, so it loads only now.
  const compiler = await import('../boards/compile/robogram.js');
  const loaded = await compiler.loadRobogram(pathOf(file), {
    isForBoards: false,
    // eslint-disable-next-line no-console -- These are the robogram's own words, and a library has no cli to print them.
    onLog: (text) => console.error(text),
  });
  const { run, name, notes } = loaded;
  loadedRobograms.set(run, loaded);
  return Object.assign(Object.defineProperty(run, 'name', { value: name }), { notes });
}

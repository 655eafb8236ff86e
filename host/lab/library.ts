// The library's smaller functions, each behind a check of its arguments.
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { guarded } from '../boards/robogram/guard.js';
import { replayTrace as replayFile } from '../files/trace/replay-file.js';
import type { Replay } from '../files/trace/replay.js';
import type { Choice, Demon } from '../model/demon.js';
import { DEMON_NAMES, namedDemon as demonNamed, type DemonName } from '../model/demons/named.js';
import { scriptedDemon as demonOfScript } from '../model/demons/simple.js';
import { viewOf as gridViewOf } from '../model/frame.js';
import { spectrumOf as towersOf } from '../model/spectrum.js';
import type { OwnRobogram, Robogram } from '../model/types.js';
import { GatherbotError, messageOf } from '../system/errors.js';
import type { Fixes } from '../system/problem.js';
import { aFunction, checkArgument, checkOptions, FLAG, SEED, whole, type Rules } from './arguments.js';

const point = z.tuple([z.number(), z.number()]);
const robotList = z.array(z.number());

const PATH: Rules[string] = [z.union([z.string(), z.instanceof(URL)]), 'a path or a file URL'];
export const ROBOGRAM: Rules[string] = [aFunction, 'a function. For a file, pass await loadRobogram(path)'];

export const LIBRARY_FIXES: Fixes = {
  'file-exists': 'Choose another name.',
  'not-a-trace': 'Record one with the option "trace" of execute.',
  'needs-robogram': 'Pass its robogram as the option "robogram".',
};

/** A program reads only an error's message, so the fix is put there. */
export const withFixes = <T>(work: Promise<T>): Promise<T> =>
  work.catch((error: unknown) => {
    if (error instanceof GatherbotError) error.message = messageOf(error, LIBRARY_FIXES);
    throw error;
  });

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

/** Plays a trace again, with today's core or the given robogram, and rejects at the first difference. */
export async function replayTrace(
  trace: string | URL,
  options: { readonly robogram?: OwnRobogram } = {},
): Promise<Replay> {
  checkArgument('trace', trace, PATH);
  checkOptions('replayTrace', options, { robogram: ROBOGRAM });
  return withFixes(replayFile(trace, { robogram: options.robogram && guarded(options.robogram) }));
}

/** A .ts or .js file as `--robogram` runs it: from a fresh module each time, with `console` on standard error. */
export async function loadRobogram(
  file: string | URL,
): Promise<Robogram & { readonly notes: readonly string[] }> {
  checkArgument('file', file, PATH);
  // The compiler is heavy, so it loads only now.
  const { loadRobogram: load } = await import('../boards/compile/robogram.js');
  const path = typeof file === 'string' ? file : fileURLToPath(file);
  // eslint-disable-next-line no-console -- These are the robogram's own words, and a library has no cli to print them.
  const onLog = (text: string) => console.error(text);
  const { run, name, notes } = await load(path, { isForBoards: false, onLog });
  return Object.assign(Object.defineProperty(run, 'name', { value: name }), { notes });
}

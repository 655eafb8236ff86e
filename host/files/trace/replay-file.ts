import { fileURLToPath } from 'node:url';
import { InputError, problemsOf } from '../../system/errors.js';
import { readTextPieces } from '../../system/text.js';
import type { RunEvent } from '../../model/events.js';
import { eventsOf, refuseOtherThanTrace } from './read.js';
import { ReplayError } from './replay-error.js';
import { type Replay, replayEvents, type ReplayOptions } from './replay.js';

/** The longest line that is read. A round of 10,000 robots takes under 3 MB. */
const MAX_LINE_MB = 16;

/** A file's text split at line feeds, read piece by piece so that its length does not matter. */
function* fileLines(path: string): Generator<string> {
  let [rest, isFirst] = ['', true];
  for (const piece of readTextPieces(path)) {
    if (isFirst) refuseOtherThanTrace(piece, path);
    isFirst = false;
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield* lines;
    if (rest.length > MAX_LINE_MB * 2 ** 20) {
      throw new InputError(`${path} has a line of over ${MAX_LINE_MB} MB, so it is not a gatherbot trace.`);
    }
  }
  yield rest;
}

export const pathOf = (file: string | URL): string => (typeof file === 'string' ? file : fileURLToPath(file));

export function readEvents(path: string): Generator<RunEvent> {
  return eventsOf(fileLines(path), path);
}

/**
 * Plays a trace through the round loop again, with today's core and the monitors, and rejects at the first
 * difference, naming it.
 */
export async function replayTrace(trace: string | URL, options: ReplayOptions = {}): Promise<Replay> {
  const path = pathOf(trace);
  const events = readEvents(path);
  try {
    return await replayEvents(events, options);
  } catch (error) {
    // The reader names the file itself.
    if (error instanceof ReplayError) throw new ReplayError(problemsOf(error, `${path}: `), error);
    throw error;
  } finally {
    events.return(undefined);
  }
}

import { InputError } from '../system/errors.js';
import type { HeaderEvent, RunEvent } from '../model/events.js';
import type { Violation } from '../model/types.js';
import { parseTrace } from '../files/trace/read.js';
import { ReplayError } from '../files/trace/replay-error.js';
import { replayEvents } from '../files/trace/replay.js';
import type { RunRobogram } from '../run/env.js';
import { Recorder } from './recorder.js';
import { MAX_ROBOTS, presentIn, type Recording } from './recording.js';
import { decodeText } from '../system/decode.js';
import { textOf } from '../system/bytes.js';

/** Whether a file means to be a trace, in UTF-8 or UTF-16, however damaged it is further on. */
export function isTrace(bytes: Uint8Array, name: string): boolean {
  const firstLine = textOf(bytes.subarray(0, 2 ** 20))
    .replaceAll('\0', '')
    .trimStart()
    .split('\n', 1)[0];
  return /\.jsonl$/i.test(name) || /"format"\s*:\s*"gatherbot-trace"/.test(firstLine);
}

export function traceText(bytes: Uint8Array, name: string): string {
  // A kill may have cut the last line inside a letter, which would pass for another encoding.
  const isCut = bytes[0] === 0x7b && bytes[1] !== 0 && bytes.at(-1)! >= 0x80;
  return decodeText(isCut ? bytes.subarray(0, bytes.lastIndexOf(0x0a) + 1) : bytes, name).text;
}

/**
 * A trace as a recording. One that replay does not confirm is shown all the same, with the doubt.
 * If the trace names `robogram`, that is asked who would move. A table has no limit on robots, and a picture has.
 */
export async function openTrace(
  bytes: Uint8Array,
  name: string,
  robogram?: RunRobogram,
  use: 'picture' | 'table' = 'picture',
): Promise<Recording> {
  const events = [...parseTrace(traceText(bytes, name), name)];
  const header = events[0] as HeaderEvent;
  if (use === 'picture' && header.robots.length > MAX_ROBOTS) {
    throw new InputError(
      `${name} has ${header.robots.length} robots, and pictures show up to ${MAX_ROBOTS}. A CSV export has no such limit.`,
    );
  }
  const isNamed = header.departures?.robogram === robogram?.name;
  const recorder = new Recorder(header, { robogram: isNamed ? robogram?.run : undefined });
  const { violations, doubt } = await replayed(events);
  for (const event of events) {
    // A trace need not record what the monitors found: they have just run again.
    const found = event.type === 'round' && !event.violations && violations.get(event.round);
    recorder.take(found ? { ...event, violations: found } : event);
  }
  // The dashboard of 704e65b wrote no last line while a run that had gathered was open for edits.
  const { end, snapshots } = recorder.recording;
  const last = snapshots.at(-1)!;
  const hasGathered = !header.departures && last.analysis.phase === 'Gathered' && presentIn(last).length > 0;
  if (!end && !doubt && hasGathered)
    recorder.take({ type: 'end', outcome: 'gathered', rounds: snapshots.length - 1 });
  return Object.assign(recorder.recording, { doubt });
}

async function replayed(events: RunEvent[]) {
  const violations = new Map<number, Violation[]>();
  try {
    for (const violation of (await replayEvents(events.values())).violations) {
      violations.set(violation.round, [...(violations.get(violation.round) ?? []), violation]);
    }
    return { violations };
  } catch (error) {
    if (error instanceof ReplayError) return { violations, doubt: error.message };
    throw error;
  }
}

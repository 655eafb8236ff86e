import { toRadians } from '../../model/geometry.js';
import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { InputError } from '../../system/errors.js';
import type { Pose } from '../../model/types.js';
import type { TrackerMessage } from './message.js';

/** Two clocks on one machine, such as a browser's and ours, may disagree by this much. */
const MOST_EARLY_MS = 100;
/** An older pose is of no use for steering, and most likely has its time in the wrong unit. */
const MOST_LATE_MS = 2000;
/** The bound is far beyond any table, and small enough for every square to stay finite. */
const coordinate = z.number().min(-1e6).max(1e6);

const messageSchema: z.ZodType<TrackerMessage> = z.object({
  version: z.literal(1).optional(),
  capturedAtMs: z.number().optional(),
  robots: z.array(z.object({ name: z.string(), xMm: coordinate, yMm: coordinate, headingDeg: coordinate })),
});

interface ParsedFrame {
  readonly ageMs: number;
  /** In the order of `names`. */
  readonly poses: (Pose | null)[];
  /** Why some entry was left out. */
  readonly problem?: string;
}

function messageIn(text: string): TrackerMessage {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new InputError('The message is not JSON. Send one JSON object a frame, as text.');
  }
  const { data, error } = messageSchema.safeParse(json);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${toDotPath(path) || 'The message'}: ${message}. See docs/reference/tracker.md.`);
}

/** Throws an InputError for a message of which nothing can be trusted. */
export function parseFrame(text: string, names: readonly string[], unixMs: number): ParsedFrame {
  const { capturedAtMs = unixMs, robots } = messageIn(text);
  const ageMs = unixMs - capturedAtMs;
  if (ageMs < -MOST_EARLY_MS || ageMs > MOST_LATE_MS) {
    const when = ageMs < 0 ? 'in the future' : `over ${MOST_LATE_MS} ms ago`;
    throw new InputError(`capturedAtMs is ${when}. Give Unix time in milliseconds, by this machine's clock.`);
  }

  const stranger = robots.find(({ name }) => !names.includes(name));
  let problem = stranger && `No robot is named ${JSON.stringify(stranger.name.slice(0, 40))}.`;
  const poses = names.map((name): Pose | null => {
    const [entry, twin] = robots.filter((robot) => robot.name === name);
    if (twin) problem = `${JSON.stringify(name)} is in the message twice, so neither pose was used.`;
    return entry && !twin ? [entry.xMm, entry.yMm, toRadians(entry.headingDeg)] : null;
  });
  return { ageMs: Math.max(0, ageMs), poses, problem };
}

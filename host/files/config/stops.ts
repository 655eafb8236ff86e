import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { fileError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { readText } from '../../system/text.js';

const FORMAT = { format: 'gatherbot-stops', version: 1 } as const;
const MAX_BYTES = 200_000;

const pair = z.tuple([z.number(), z.number()]).readonly();
const trail = z.object({
  drivenMm: z.number().nonnegative(),
  netMm: z.number(),
  netRad: z.number(),
  byMismatch: pair,
  byTurns: pair,
  byScale: pair,
});
const stop = z.object({
  name: z.string(),
  pose: z.tuple([z.number(), z.number(), z.number()]).readonly(),
  /** The path that the robot has driven, from which its drift is worked out. Absent if a tracker saw it stop. */
  trail: trail.optional(),
  /** The cell that it was arranged on, in mm, unless it has driven since. */
  placeMm: pair.optional(),
});
const file = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  robots: z.array(stop),
});

export type Trail = z.infer<typeof trail>;
export type Stop = z.infer<typeof stop>;

/** Stores where a fleet's robots stopped, from one command to the next. An unlisted robot could be anywhere. */
export interface PoseStore {
  /** Undefined if no robot has left its start. */
  read(): Stop[] | undefined;
  write(stops: readonly Stop[] | undefined): void;
}

export function poseStoreOf(config: { readonly path: string }): PoseStore {
  const path = join(dirname(config.path), '.gatherbot', 'stops.json');
  return {
    read() {
      if (!existsSync(path)) return undefined;
      try {
        return file.parse(JSON.parse(readText(path, MAX_BYTES).text)).robots;
      } catch {
        // All that a damaged file still says is that the robots have moved.
        return [];
      }
    },
    write(robots) {
      try {
        if (!robots) return rmSync(path, { force: true });
        mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      } catch (error) {
        throw fileError('write', path, error);
      }
      saveFile(path, `${JSON.stringify({ ...FORMAT, robots })}\n`, { force: true });
    },
  };
}

import * as z from 'zod';
import type { RunEvent } from '../../model/events.js';
import { PHASES } from '../../model/types.js';

const robot = z.int().nonnegative();
const round = z.int().positive();
const pair = z.tuple([z.number(), z.number()]);
const triple = z.tuple([z.number(), z.number(), z.number()]);
const timeMs = z.number();

const departures = z.object({
  byzantine: z.array(robot).optional(),
  crashes: z.array(z.tuple([robot, round])).optional(),
  minMoveCells: z.number().positive().optional(),
  async: z.boolean().optional(),
  midMove: z.boolean().optional(),
  weakMultiplicity: z.boolean().optional(),
  visibilityCells: z.number().positive().optional(),
  robogram: z.string().optional(),
});

type Schemas = { [Type in RunEvent['type']]: z.ZodType<Omit<Extract<RunEvent, { type: Type }>, 'type'>> };

/** The fields of each line type. Fields that are not named here are kept, and ignored. */
export const LINE_SCHEMAS: Schemas = {
  header: z.object({
    format: z.literal('gatherbot-trace'),
    version: z.literal(1),
    robots: z.array(pair).min(1),
    names: z.array(z.string()).optional(),
    cellMm: z.number().positive().optional(),
    space: z.enum(['grid', 'plane']).optional(),
    fleet: z.string().optional(),
    demon: z.string().optional(),
    seed: z.number().optional(),
    fairnessRounds: round.optional(),
    departures: departures.optional(),
    robotDiameterMm: z.number().positive().optional(),
    tableMm: pair.optional(),
    tableOriginMm: pair.optional(),
  }),
  round: z.object({
    round,
    phase: z.enum(PHASES),
    activated: z.array(robot),
    positions: z.array(pair),
    frames: z.array(z.object({ a: z.number(), b: z.number(), mirror: z.boolean() }).nullable()).optional(),
    answers: z.array(z.tuple([z.number(), z.number(), z.number().positive()]).nullable()).optional(),
    placed: z.array(z.tuple([robot, pair])).optional(),
    midway: z.array(z.tuple([robot, pair])).optional(),
    timeMs: timeMs.optional(),
    violations: z.array(z.object({ theorem: z.string(), round, robot, detail: z.string() })).optional(),
  }),
  disturbance: z.object({ robot, at: pair, cause: z.string() }),
  dropped: z.object({ robot, cause: z.string() }),
  joined: z.object({ robot, at: pair, name: z.string().optional() }),
  poses: z.object({ timeMs, truth: z.array(triple).optional(), believed: z.array(triple).optional() }),
  path: z.object({ timeMs, robot, waypointsMm: z.array(pair) }),
  carry: z.object({
    timeMs,
    robot,
    fromMm: pair,
    toMm: pair,
    toleranceMm: z.number().positive(),
    until: z.enum(['seen', 'pressed']),
  }),
  carried: z.object({ timeMs, robot, outcome: z.enum(['arrived', 'cancelled', 'lost']) }),
  link: z.object({ timeMs, robot, event: z.enum(['lost', 'reconnected', 'rebooted']) }),
  notice: z.object({ timeMs, text: z.string(), robot: robot.optional() }),
  end: z.object({
    outcome: z.enum(['gathered', 'violation', 'bivalent', 'unfinished', 'stopped', 'failed']),
    rounds: z.int().nonnegative().optional(),
    point: pair.optional(),
    message: z.string().optional(),
    spread: z.number().optional(),
    cycle: z.object({ from: round, to: round }).optional(),
  }),
};

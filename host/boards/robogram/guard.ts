// Limits a robogram's time, and describes its failures: where it threw, on which view, and how to see that again.
import { fileURLToPath } from 'node:url';
import { inspect, types } from 'node:util';
import {
  ANSWER_LIMIT_MS,
  type RobogramGuard,
  type GuardedRobogram,
  type Question,
} from '../../model/consult.js';
import type { OwnRobogram, Robogram } from '../../model/types.js';
import { finishesWithin } from '../../system/time-limit.js';
import { withOwnArrays } from '../compile/evaluate.js';
import { shownPath } from '../compile/problem.js';

export const withinLimit = (work: () => void): boolean => finishesWithin(ANSWER_LIMIT_MS, work);

export function textOf(thrown: unknown): string {
  if (types.isNativeError(thrown)) return `${thrown.name}: ${thrown.message}`;
  return typeof thrown === 'string' ? thrown : inspect(thrown, { breakLength: Infinity });
}

/** Where each call of a stack trace stands, the innermost first. */
export function framesOf(thrown: unknown): { script: string; line: number; column: number }[] {
  const stack = types.isNativeError(thrown) ? (thrown.stack ?? '') : '';
  return [...stack.matchAll(/^ {4}at (?:.*? \()?(.+):(\d+):(\d+)\)?$/gm)].map(([, script, line, column]) => ({
    script,
    line: Number(line),
    column: Number(column),
  }));
}

/** The view as the arguments of a call. */
export function asCall({ view: { xs, ys, counts, cell2, radius = Infinity } }: Question): string {
  return `To run that view again, call it with ([${xs}], [${ys}], [${counts}], ${cell2}, ${radius}).`;
}

function describe(thrown: unknown): string {
  const frame = framesOf(thrown).find(({ script }) => !script.startsWith('node:'));
  if (!frame) return textOf(thrown);
  const file = frame.script.startsWith('file:') ? fileURLToPath(frame.script) : frame.script;
  return `${shownPath(file)}:${frame.line}: ${textOf(thrown)}`;
}

/** A function that a program gave as a robogram, under the same limit as one from a file. */
export function guarded(robogram: OwnRobogram | GuardedRobogram): GuardedRobogram {
  if ('guard' in robogram) return robogram;
  const guard: RobogramGuard = { within: withinLimit, describe, again: asCall };
  return Object.assign(withOwnArrays(robogram as Robogram), { guard });
}

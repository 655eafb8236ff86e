// What `doctor` finds of one board, kept as facts. status.ts compares them with the config as it now stands.
import { checkBoard } from '../../../boards/doctor/board.js';
import type { RadioContext } from '../../../boards/flash/connection.js';
import { type Image, imageOf } from '../../../boards/flash/image.js';
import type { RobotConfig } from '../../../files/config/config.js';
import type { Hello } from '../../../radio/link/session.js';
import { type Problem, worded } from '../../../system/problem.js';
import { WEB_FIXES } from '../../fixes.js';

export type Finding =
  /** `old` is the firmware of a release with another protocol. */
  | { readonly kind: 'blank' | 'old' }
  /** It does not obey this `key`, or there was no key to try. */
  | { readonly kind: 'locked'; readonly key?: string }
  | { readonly kind: 'failed' | 'not flashed'; readonly text: string }
  /** It obeys this `key`. A `fault` is the fix for a kit that does not answer. `notes` do not keep it from a run. */
  | {
      readonly kind: 'flashed';
      readonly key: string;
      readonly hello: Hello;
      readonly fault?: string;
      readonly notes: readonly string[];
    };

export const causeOf = (problem?: Problem) => (typeof problem === 'object' ? problem.cause : undefined);

export const withFix = ({ finding, fix = '' }: { finding: string; fix?: Problem }): string =>
  `${finding} ${worded(fix, WEB_FIXES)}`.trim();

const images = new WeakMap<RobotConfig, Image>();

/** What a robot's board should hold. Undefined for a user's own driver, which the page cannot compile. */
export function imageFor(robot: RobotConfig, key: string): Image | undefined {
  if (!robot.wheels?.driver && images.get(robot)?.key !== key) images.set(robot, imageOf(robot, key));
  return images.get(robot);
}

/** Undefined if the board does not answer. */
export async function examine(
  context: RadioContext,
  robot: RobotConfig,
  key?: string,
): Promise<Finding | undefined> {
  const image = key ? imageFor(robot, key) : undefined;
  let hello: Hello | undefined;
  const checks = await checkBoard(context, robot, image, undefined, (heard) => (hello = heard));
  const [first] = checks;
  const cause = causeOf(first.fix);
  if (hello && first.subject === 'firmware') {
    const [fault] = checks.slice(1).filter(({ status }) => status === 'failed');
    const notes = checks
      .filter(({ status }) => status === 'warning')
      .map((check) => `${check.subject[0].toUpperCase()}${check.subject.slice(1)}: ${withFix(check)}`);
    return { kind: 'flashed', key: key!, hello, fault: fault && worded(fault.fix!, WEB_FIXES), notes };
  }
  if (cause === 'board-unreachable') return undefined;
  if (cause === 'not-flashed') return { kind: 'blank' };
  if (cause === 'other-protocol') return { kind: 'old' };
  if (cause === 'other-key' || (!image && first.subject === 'firmware')) return { kind: 'locked', key };
  return { kind: 'failed', text: withFix(first) };
}

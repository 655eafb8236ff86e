// How code below the front ends reports a problem whose fix depends on where the user is: at a terminal, on the
// dashboard, on the web page or in a program of their own. It names the cause, and each front end words the fix.

/** Causes that a user of the dashboard or the web page can meet, as well as a user of the command. */
export type SharedCause =
  | 'bivalent-start'
  | 'two-robots'
  | 'too-many-robots'
  | 'layout-too-wide'
  | 'layout-too-small'
  | 'rounding-merges'
  | 'trace-as-layout'
  | 'not-a-trace'
  | 'needs-robogram'
  | 'robogram-not-for-boards'
  | 'no-compiler'
  | 'no-script'
  | 'fairness-unused'
  | 'no-robots'
  | 'no-address'
  | 'no-key'
  | 'other-key'
  | 'not-flashed'
  | 'other-protocol'
  | 'other-firmware'
  | 'other-robogram'
  | 'unnamed-robogram'
  | 'board-unreachable'
  | 'board-silent'
  | 'board-failed'
  | 'false-board'
  | 'hidden-service'
  | 'no-hello'
  | 'key-not-stored'
  | 'storage-full'
  | 'old-espruino'
  | 'other-boot-files'
  | 'no-start'
  | 'odometry-drift'
  | 'odometry-margin'
  | 'tracker-jitter'
  | 'keeps-halting'
  | 'simulated-contact'
  | 'simulated-radio';

/** Causes that arise only from what the command alone does, such as opening an adapter or a port. */
type CommandCause =
  | 'file-exists'
  | 'no-config'
  | 'few-boards'
  | 'check-again'
  | 'camera-check-again'
  | 'move-not-agreed'
  | 'not-turning'
  | 'other-dictionary'
  | 'port-taken'
  | 'tracker-port-taken'
  | 'adapter-not-choosable'
  | 'adapter-name'
  | 'no-desktop-espruino'
  | 'no-image'
  | 'other-image'
  | 'config-as-layout'
  | 'robots-given'
  | 'no-motors'
  | 'mishap-unnoticed'
  | 'from-unused'
  | 'script-unused'
  | 'start-unknown'
  | 'polygons'
  | 'check-two-robots'
  | 'short-sight'
  | 'random-robogram';

export type Cause = SharedCause | CommandCause;

/** Sentences for the user: complete, or with a cause whose fix the front end adds after the `text`. */
export type Problem = string | { readonly text?: string; readonly cause: Cause };

/** A front end's sentence for each cause. It leaves out those that it can do nothing about. */
export type Fixes = Readonly<Partial<Record<Cause, string>>>;

/** Longer than macOS's device numbers, and no part of a path. */
const KEY_LIKE = /(?<![/\\0-9a-f])(?=\d{0,63}[a-f])[0-9a-f]{33,}/gi;

/** The text with stars for whatever may be a fleet key. Call it before a quotation is cut short. */
export const withoutKeys = (text: string): string => text.replace(KEY_LIKE, (key) => '*'.repeat(key.length));

export function worded(problem: Problem, fixes: Fixes = {}): string {
  return withoutKeys(
    typeof problem === 'string' ? problem : [problem.text, fixes[problem.cause]].filter(Boolean).join(' '),
  );
}

/** The same problem with `prefix`, such as a file's name, in front of it. */
export const prefixed = (prefix: string, problem: Problem): Problem =>
  typeof problem === 'string' ? prefix + problem : { ...problem, text: prefix + (problem.text ?? '') };

import { type Fixes, prefixed, type Problem, worded } from './problem.js';

const linesOf = (problems: readonly Problem[], fixes?: Fixes): string =>
  problems.flatMap((problem) => worded(problem, fixes) || []).join('\n');

/** An error for the user, shown without a stack. Each problem is a line; `messageOf` adds a front end's fixes. */
export class GatherbotError extends Error {
  /** The command's exit status. */
  readonly exitCode: 1 | 2 | 3 = 1;
  readonly problems: readonly Problem[];

  constructor(...problems: readonly Problem[]) {
    super(linesOf(problems));
    this.problems = problems;
  }
}

/** Bad input or usage. */
export class InputError extends GatherbotError {
  override readonly exitCode = 2;
}

/** An adapter, a board or an interpreter is not available. */
export class HardwareError extends GatherbotError {
  override readonly exitCode = 3;
}

export function messageOf(error: unknown, fixes?: Fixes): string {
  return linesOf(problemsOf(error), fixes);
}

/** The problems of any error, to be passed on in another, perhaps with `prefix` in front of the first. */
export function problemsOf(error: unknown, prefix = ''): Problem[] {
  const [first, ...rest] =
    error instanceof GatherbotError
      ? error.problems
      : [error instanceof Error ? error.message : String(error)];
  return [prefixed(prefix, first), ...rest];
}

const FILE_PROBLEMS: Record<string, Problem> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  ENOTDIR: 'part of the path is not a folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Change its permissions or choose another path.',
  EPERM: 'permission is denied. Change its permissions or choose another path.',
  EROFS: 'the disk is read-only. Choose another path.',
  ENOSPC: 'the disk is full. Free some space.',
  EDQUOT: 'your share of the disk is full. Free some space.',
  EFBIG: 'the file would be larger than this system allows. Choose another disk.',
  EBADF: 'it is closed, or not open for that. Check how it is redirected.',
  EEXIST: { text: 'it already exists.', cause: 'file-exists' },
};

/** Words a failed file operation for the user. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): InputError {
  const problem = FILE_PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(prefixed(`Cannot ${action} ${path}: `, problem));
}

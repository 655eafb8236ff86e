/** An error whose message is for the user: it names the cause and the fix, and is shown without a stack. */
export class GatherbotError extends Error {
  /** The command's exit status. */
  readonly exitCode: 1 | 2 | 3 = 1;
}

/** Bad input or usage. */
export class InputError extends GatherbotError {
  override readonly exitCode = 2;
}

/** An adapter, a board or an interpreter is not available. */
export class HardwareError extends GatherbotError {
  override readonly exitCode = 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  ENOTDIR: 'part of the path is not a folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Change its permissions or choose another path.',
  EPERM: 'permission is denied. Change its permissions or choose another path.',
  EROFS: 'the disk is read-only. Choose another path.',
  ENOSPC: 'the disk is full. Free some space.',
  EEXIST: 'it already exists. Choose another name, or pass --force to replace it.',
};

/** Words a failed file operation for the user. */
export function fileError(action: 'read' | 'write', path: string, error: unknown): InputError {
  const problem = FILE_PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new InputError(`Cannot ${action} ${path}: ${problem}`);
}

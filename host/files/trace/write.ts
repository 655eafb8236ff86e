import { closeSync, existsSync, fstatSync, ftruncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError, InputError } from '../../system/errors.js';
import type { RunEvent } from '../../model/events.js';
import { startFile } from '../../system/files.js';

export interface TraceWriter {
  readonly path: string;
  /** Whether the file has been made. */
  readonly isStarted: boolean;
  /** A line that `isProvisional` stands last until the next takes its place. */
  write(event: RunEvent, options?: { isProvisional?: boolean }): void;
  close(): void;
}

/** A name in `traces/` that no other run takes, even one started in the same second. */
function freshPath(): string {
  const stamp = new Date().toISOString().slice(0, 19).replace(/[T:]/g, '-');
  const stem = join('traces', `run-${stamp}-${process.pid}`);
  for (let copy = 1; ; copy++) {
    const path = copy === 1 ? `${stem}.jsonl` : `${stem}-${copy}.jsonl`;
    if (!existsSync(path)) return path;
  }
}

/**
 * Each event goes to the file at once, so a killed run keeps every whole round. The file is made at the
 * first event: a run that cannot start leaves nothing behind and replaces nothing.
 */
export function createTrace(path = freshPath(), { force = false } = {}): TraceWriter {
  if (!force && existsSync(path)) {
    throw new InputError({ text: `${path} already exists.`, cause: 'file-exists' });
  }
  let file: number | undefined;
  let isClosed = false;
  /** Where the provisional line begins, while there is one. */
  let finalBytes: number | undefined;
  return {
    path,
    get isStarted() {
      return file !== undefined;
    },
    write(event, { isProvisional = false } = {}) {
      if (isClosed) return;
      const line = `${JSON.stringify(event)}\n`;
      if (file === undefined) return void (file = startFile(path, line, { force }));
      try {
        if (finalBytes !== undefined) ftruncateSync(file, finalBytes);
        finalBytes = isProvisional ? fstatSync(file).size : undefined;
        writeFileSync(file, line);
      } catch (error) {
        throw fileError('write', path, error);
      }
    },
    close() {
      if (file !== undefined && !isClosed) closeSync(file);
      isClosed = true;
    },
  };
}

import { isAbsolute, relative } from 'node:path';
import { InputError } from '../../system/errors.js';

/** Something that a board cannot run, at an offset into the script. */
export interface Problem {
  readonly offset: number;
  readonly text: string;
}

export interface SourceLine {
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
}

/** A path as the user would type it from here. */
export function shownPath(file: string): string {
  const fromHere = relative('.', file);
  return fromHere.startsWith('..') || isAbsolute(fromHere) ? file : fromHere;
}

export const shownLine = ({ file, line }: SourceLine): string => `${shownPath(file)}:${line}`;

export function errorAt(line: SourceLine, text: string): InputError {
  return new InputError(`${shownLine(line)}: ${text}`);
}

// A user's robogram as every command loads it: its notes and its console go to standard error.
import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import type { Question } from '../model/consult.js';
import { saveFile } from '../system/files.js';
import { packagePath } from '../system/paths.js';
import { commandLine, noteLines } from './output.js';

/** A larger view goes into a file, since a command line has a limit. A sweep may fail on thousands, so few do. */
const [MOST_TOWERS_TYPED, MOST_FILES] = [64, 10];

/** The file that was named, or else the example of that name. */
function fileOf(name: string): string {
  const example = packagePath('examples', 'robograms', `${name}.ts`);
  return /^[\w/-]+$/.test(name) && !existsSync(name) && existsSync(example) ? example : name;
}

let filesWritten = 0;

function again(name: string, { view, activation }: Question): string {
  const json = JSON.stringify({ ...view, activation });
  const command = (word: string) => `Run that view again: ${commandLine('ask', word, '--robogram', name)}`;
  if (view.xs.length <= MOST_TOWERS_TYPED) return `The view: ${JSON.stringify(view)}\n${command(json)}`;
  const size = `The view has ${view.xs.length} towers.`;
  if (filesWritten++ >= MOST_FILES) return size;
  const path = join(mkdtempSync(join(tmpdir(), 'gatherbot-')), 'view.json');
  saveFile(path, json);
  return `${size}\n${command(path)}`;
}

/** The user's robogram, if one is named. The compiler is heavy, so it loads only then. */
export async function robogramFrom(
  name: string | undefined,
  { isForBoards = true, onFile }: { isForBoards?: boolean; onFile?(path: string): void } = {},
): Promise<LoadedRobogram | undefined> {
  if (!name) return undefined;
  const { loadRobogram } = await import('../boards/compile/robogram.js');
  const options = {
    isForBoards,
    onFile,
    onLog: noteLines,
    again: (question: Question) => again(name, question),
  };
  const robogram = await loadRobogram(fileOf(name), options);
  for (const text of robogram.notes) noteLines(`Note: ${text}`);
  return robogram;
}

import { existsSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import jsonc, { type JSONPath } from 'jsonc-parser';
import { InputError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { packagePath } from '../../system/paths.js';
import { readBytes, readText } from '../../system/text.js';
import { MAX_CONFIG_BYTES, parseConfig } from './config.js';
import { encoderOf } from './encoding.js';
import { CONFIG_VERSION } from './schema.js';
import { decodeText } from '../../system/decode.js';
import { type NewBoard, withBoard, withRobotKey } from './changes.js';

const isBlank = (text: string) => jsonc.stripComments(text).trim() === '';

/** Whether there is a file with more than comments in it. If not, the first edit starts one. */
export function hasConfig(path: string): boolean {
  return existsSync(path) && !isBlank(readText(path, MAX_CONFIG_BYTES).text);
}

function blankConfig(path: string): string {
  const schema = packagePath('dist/flash.config.schema.json');
  const route = relative(dirname(resolve(path)), schema);
  const isInside = !route.startsWith('..') && !isAbsolute(route);
  const $schema = isInside ? `./${route.replaceAll(sep, '/')}` : pathToFileURL(schema).href;
  return `${JSON.stringify({ $schema, version: CONFIG_VERSION, robots: [] }, null, 2)}\n`;
}

/** Changes the file's text and nothing else about it. A result that would not load is not saved. */
function editConfig(path: string, change: (text: string) => string): void {
  const bytes = existsSync(path) ? readBytes(path, MAX_CONFIG_BYTES) : undefined;
  const text = bytes ? decodeText(bytes, path).text : '';
  const changed = change(isBlank(text) ? `${text}${text && '\n'}${blankConfig(path)}` : text);
  try {
    parseConfig(changed, path);
  } catch (error) {
    throw new InputError(
      `${path} was left as it is. With the change it would say:\n${(error as Error).message}`,
    );
  }
  saveFile(path, bytes ? encoderOf(bytes, text)(changed) : changed, { force: bytes !== undefined });
}

/** Sets one of a robot's keys, such as `['calibration', 'trackMm']`. */
export function setRobotKey(path: string, name: string, key: JSONPath, value: unknown): void {
  editConfig(path, (text) => withRobotKey(text, path, name, key, value));
}

/** Gives each board to a robot that has no address yet, or else to a new one. Returns the robots' names. */
export function addBoards(path: string, boards: readonly NewBoard[]): string[] {
  const names: string[] = [];
  editConfig(path, (before) =>
    boards.reduce((text, board) => {
      const added = withBoard(text, path, board);
      names.push(added.name);
      return added.text;
    }, before),
  );
  return names;
}

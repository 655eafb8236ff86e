import { chmodSync, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import jsonc, { type JSONPath } from 'jsonc-parser';
import { fileError, InputError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { packagePath } from '../../system/paths.js';
import { decodeText, readBytes, readText } from '../../system/text.js';
import type { BoardKind } from './boards.js';
import { MAX_CONFIG_BYTES, parseConfig, robotNamed } from './config.js';
import { encoderOf } from './encoding.js';
import { CONFIG_VERSION } from './schema.js';
import { withValue } from './splice.js';

export interface NewBoard {
  readonly address: string;
  readonly board: BoardKind;
}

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

/** A crash or a full disk leaves the old file whole. */
function replaceFile(path: string, bytes: Uint8Array): void {
  const target = realpathSync(path);
  const draft = `${target}.${process.pid}.tmp`;
  try {
    const { mode } = statSync(target);
    // A rename would get round a file's being read-only.
    writeFileSync(target, '', { flag: 'a' });
    writeFileSync(draft, bytes, { flag: 'wx' });
    chmodSync(draft, mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw fileError('write', path, error);
  }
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
  if (bytes) replaceFile(path, encoderOf(bytes, text)(changed));
  else saveFile(path, changed);
}

/** Sets one of a robot's keys, such as `['calibration', 'trackMm']`. */
export function setRobotKey(path: string, name: string, key: JSONPath, value: unknown): void {
  editConfig(path, (text) => {
    const config = parseConfig(text, path);
    return withValue(text, ['robots', config.robots.indexOf(robotNamed(config, name)), ...key], value);
  });
}

/** The end of the address, which the board also advertises after its name. */
function freeName({ address, board }: NewBoard, taken: readonly string[]): string {
  const stem = `${board === 'puckjs' ? 'puck' : 'mdbt'}-${address.replaceAll(':', '').slice(-4)}`;
  let name = stem;
  for (let n = 2; taken.includes(name); n++) name = `${stem}-${n}`;
  return name;
}

function withBoard(text: string, path: string, found: NewBoard): { text: string; name: string } {
  const { robots } = parseConfig(text, path);
  const { address, board } = found;
  // Pins were chosen for one kind of board; a robot without any can take either kind.
  const index = robots.findIndex((robot) => !robot.address && (robot.board === board || !robot.wheels));
  if (index >= 0) {
    const addressed = withValue(text, ['robots', index, 'address'], address);
    const { name, board: expected } = robots[index];
    return {
      name,
      text: expected === board ? addressed : withValue(addressed, ['robots', index, 'board'], board),
    };
  }
  const name = freeName(
    found,
    robots.map((robot) => robot.name.toLowerCase()),
  );
  return { name, text: withValue(text, ['robots', robots.length], { name, address, board }) };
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

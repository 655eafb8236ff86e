// Changes to a config's text, which keep its comments and its layout. `path` is what messages call it.
import type { JSONPath } from 'jsonc-parser';
import { type BoardKind, BOARDS } from './boards.js';
import { parseConfig, type RobotConfig, robotNamed } from './config.js';
import { FIRST_MARKER_ID } from './schema.js';
import { withValue } from './splice.js';

export interface NewBoard {
  readonly address: string;
  readonly board: BoardKind;
}

export function withRobotKey(
  text: string,
  path: string,
  name: string,
  key: JSONPath,
  value: unknown,
): string {
  const config = parseConfig(text, path);
  return withValue(text, ['robots', config.robots.indexOf(robotNamed(config, name)), ...key], value);
}

/** A new robot's name, made from the end of its address, which the board also advertises or displays. */
function freeName({ address, board }: NewBoard, robots: readonly RobotConfig[]): string {
  const taken = robots.map((robot) => robot.name.toLowerCase());
  const stem = `${BOARDS[board].shortName}-${address.replaceAll(':', '').slice(-4)}`;
  let name = stem;
  for (let n = 2; taken.includes(name); n++) name = `${stem}-${n}`;
  return name;
}

/** A marker's id goes by the robot's place in the list, unless it is given. So the robots that move up are given theirs. */
export function withoutRobot(text: string, path: string, name: string): string {
  const config = parseConfig(text, path);
  const index = config.robots.indexOf(robotNamed(config, name));
  return config.robots
    .slice(index + 1)
    .reduce(
      (changed, { markerId }, i) => withValue(changed, ['robots', index + i, 'markerId'], markerId),
      withValue(text, ['robots', index], undefined),
    );
}

/** The id to give a new robot's marker, if another robot has the one that it would get by default. */
function freeMarkerId(robots: readonly RobotConfig[]): number | undefined {
  const taken = new Set(robots.map(({ markerId }) => markerId));
  if (!taken.has(FIRST_MARKER_ID + robots.length)) return undefined;
  let id = FIRST_MARKER_ID;
  while (taken.has(id)) id++;
  return id;
}

/** Gives the board to the robot that is `meant`, or else to the first that has none, or else to a new one. */
export function withBoard(
  text: string,
  path: string,
  found: NewBoard,
  meant?: string,
): { text: string; name: string } {
  const { robots } = parseConfig(text, path);
  const { address, board } = found;
  // Pins were chosen for one kind of board; a robot without any can take any kind.
  const isFree = (robot: RobotConfig) => !robot.address && (robot.board === board || !robot.wheels);
  const index = robots.findIndex(meant === undefined ? isFree : ({ name }) => name === meant);
  if (index >= 0) {
    const addressed = withValue(text, ['robots', index, 'address'], address);
    const { name, board: expected } = robots[index];
    return {
      name,
      text: expected === board ? addressed : withValue(addressed, ['robots', index, 'board'], board),
    };
  }
  const name = freeName(found, robots);
  const entry = { name, address, board, markerId: freeMarkerId(robots) };
  return { name, text: withValue(text, ['robots', robots.length], entry) };
}

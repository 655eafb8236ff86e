// Changes to a config's text, which keep its comments and its layout. `path` is what messages call it.
import type { JSONPath } from 'jsonc-parser';
import { type BoardKind, BOARDS } from './boards.js';
import { parseConfig, type RobotConfig, robotNamed } from './config.js';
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

export function withBoard(text: string, path: string, found: NewBoard): { text: string; name: string } {
  const { robots } = parseConfig(text, path);
  const { address, board } = found;
  // Pins were chosen for one kind of board; a robot without any can take any kind.
  const index = robots.findIndex((robot) => !robot.address && (robot.board === board || !robot.wheels));
  if (index >= 0) {
    const addressed = withValue(text, ['robots', index, 'address'], address);
    const { name, board: expected } = robots[index];
    return {
      name,
      text: expected === board ? addressed : withValue(addressed, ['robots', index, 'board'], board),
    };
  }
  const name = freeName(found, robots);
  return { name, text: withValue(text, ['robots', robots.length], { name, address, board }) };
}

import { hasCrashed } from '../../model/departures.js';
import { explainDrop } from '../../model/drop-causes.js';
import type { Change } from '../../model/fleet.js';
import type { Point } from '../../model/types.js';
import { shortened } from '../../export/drawing.js';
import { presentIn, type Recording, staleViewOf } from '../../export/recording.js';

const NUMBER = new Intl.NumberFormat('en', { maximumFractionDigits: 1, useGrouping: false });
const LIST = new Intl.ListFormat('en-GB');

export const number = (value: number): string => NUMBER.format(value).replace(/^-0$/, '0').replace('-', '−');

export const pair = ([x, y]: Point): string => `(${number(x)}, ${number(y)})`;

export const listed = (names: readonly string[]): string =>
  LIST.format(names.map((name) => shortened(name, 24)));

export function clock(timeMs: number): string {
  const tenths = Math.round(timeMs / 100);
  if (tenths < 600) return `${(timeMs / 1000).toFixed(timeMs < 9995 ? 2 : 1)} s`;
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}

export function placeOf({ header }: Recording, [x, y]: Point): string {
  const { cellMm = 1 } = header;
  return `${pair([x * cellMm, y * cellMm])} mm`;
}

export function describeChange({ names, header }: Recording, change: Change): string {
  const name = shortened(names[change.robot], 24);
  if (change.type === 'joined') return `${name} has joined.`;
  if (change.type === 'disturbance') return `${name} was disturbed: ${change.cause.replace(/\.$/, '')}.`;
  return `${name} has left: ${explainDrop(change.cause, header.fleet).cause}.`;
}

/** The oldest pending move that was chosen from another table than this one, or that of the `selected` robot. */
export function describeStaleMove(
  recording: Recording,
  index: number,
  selected?: number,
): string | undefined {
  const view = staleViewOf(recording, index, selected);
  if (!view) return undefined;
  const { robots, lookIndex } = view;
  const who =
    robots.length > 3 ? `${robots.length} robots` : listed(robots.map((robot) => recording.names[robot]));
  return `${who} ${robots.length > 1 ? 'still act' : 'still acts'} on the dotted view, from round ${lookIndex + 1}.`;
}

/** Who does what in a snapshot's round, such as "A and B move. C looks and stays. 4 robots sleep." */
export function describeRound({ header, names, snapshots }: Recording, index: number): string | undefined {
  const { played } = snapshots[index];
  if (!played) return undefined;
  const { departures = {} } = header;
  const moving = new Set(played.moves.map(({ robot }) => robot));
  const choosing = new Set(played.chosen.map(({ robot }) => robot));
  const activated = new Set(played.activated);
  const actionOf = (robot: number): keyof typeof ACTION_WORDS => {
    if (hasCrashed(departures, robot, index + 1)) return 'crashed';
    if (!activated.has(robot)) return 'asleep';
    if (departures.byzantine?.includes(robot)) return 'placed';
    return moving.has(robot) ? 'moving' : choosing.has(robot) ? 'choosing' : 'staying';
  };
  const present = presentIn(snapshots[index]);
  return Object.entries(ACTION_WORDS)
    .flatMap(([action, [one, several]]) => {
      const who = present
        .filter((robot) => actionOf(robot) === action)
        .map((robot) => shortened(names[robot], 16));
      if (who.length === 0) return [];
      return `${who.length > 3 ? `${who.length} robots` : LIST.format(who)} ${who.length === 1 ? one : several}.`;
    })
    .join(' ');
}

const ACTION_WORDS = {
  moving: ['moves', 'move'],
  choosing: ['looks and will move later', 'look and will move later'],
  staying: ['looks and stays', 'look and stay'],
  placed: ['is placed by the demon', 'are placed by the demon'],
  asleep: ['sleeps', 'sleep'],
  crashed: ['has crashed', 'have crashed'],
};

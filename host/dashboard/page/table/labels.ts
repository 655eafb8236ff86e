import { distance } from '../../../model/geometry.js';
import { pointKey } from '../../../model/spectrum.js';
import type { Point } from '../../../model/types.js';
import { groupBy, shortened } from '../../../export/drawing.js';
import type { DrawnRobot } from './motion.js';

const LABEL_PX = 12;
/** Past this many robots names would hide the table. The selected robot keeps its name. */
const MOST_LABELS = 100;

/** How far a robot's nose and its ring on the circle reach. All other marks keep outside that. */
export const outerPx = (radiusPx: number): number => Math.min(radiusPx * 1.35, radiusPx + 6) + 1;

/** Near enough for spacing, without the layout that measuring would force in each frame. */
const widthInEm = (text: string): number =>
  [...text].reduce((sum, letter) => sum + (/[mwMW\u2e80-\u{1faff}]/u.test(letter) ? 0.98 : 0.6), 0);

/** The font size at which a name fits on its robot, if it does so legibly. */
export function sizeOnRobot(name: string, radiusPx: number): number | undefined {
  const sizePx = Math.min(13, radiusPx, (2 * radiusPx - 6) / widthInEm(name));
  return sizePx >= 9.5 ? sizePx : undefined;
}

interface Label {
  readonly robot: number;
  readonly text: string;
  readonly at: Point;
}

/** Puts each name that does not fit on its robot on the first free side of it. */
export function placeLabels(drawn: readonly DrawnRobot[], radiusPx: number, selected?: number): Label[] {
  const taken = drawn.map(({ at }) => ({ at, half: [radiusPx, radiusPx] as Point }));
  const topmost = new Map(drawn.map((drawnRobot) => [pointKey(drawnRobot.ground), drawnRobot]));
  const wanted = [
    ...drawn.filter(({ state }) => state.robot === selected),
    ...(drawn.length > MOST_LABELS
      ? []
      : [...topmost.values()].filter(({ state }) => state.robot !== selected)),
  ];
  return wanted.flatMap((drawnRobot) => {
    const { state, ground } = drawnRobot;
    const isLegible = topmost.get(pointKey(ground)) === drawnRobot && sizeOnRobot(state.name, radiusPx);
    const text = [isLegible ? '' : shortened(state.name, 24), state.fault].filter(Boolean).join(', ');
    if (text === '') return [];
    const half: Point = [(widthInEm(text) * LABEL_PX) / 2, LABEL_PX / 2];
    const [x, y] = ground;
    const gapPx = outerPx(radiusPx) + 1;
    const spots: Point[] = [
      [x, y + gapPx + half[1]],
      [x + gapPx + half[0], y],
      [x - gapPx - half[0], y],
      [x, drawnRobot.at[1] - gapPx - half[1]],
    ];
    const isFree = (spot: Point) =>
      taken.every(
        (other) =>
          Math.abs(other.at[0] - spot[0]) > other.half[0] + half[0] ||
          Math.abs(other.at[1] - spot[1]) > other.half[1] + half[1],
      );
    const at = spots.find(isFree) ?? (state.robot === selected ? spots[0] : undefined);
    if (at) taken.push({ at, half });
    return at ? [{ robot: state.robot, text, at }] : [];
  });
}

export interface Stack {
  readonly place: Point;
  readonly height: number;
  readonly members: readonly DrawnRobot[];
}

/** The towers of two or more, as they stand at this instant. */
export function stacksOf(drawn: readonly DrawnRobot[]): Stack[] {
  const standing = drawn.filter(({ tower, state }) => tower && state.fault !== 'dropped');
  return groupBy(standing, ({ tower }) => pointKey(tower!))
    .filter((members) => members.length > 1)
    .map((members) => ({ place: members[0].tower!, height: members.length, members }));
}

export const reachOf = ({ members }: Stack, centre: Point): number =>
  Math.max(...members.map(({ at }) => distance(at, centre)));

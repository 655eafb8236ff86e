import type { Box } from '../../../model/geometry.js';
import { lengthLabel, xy, type Viewport } from '../../../export/drawing.js';

/** More than any screen holds. Only a trace with absurd coordinates asks for more. */
const MOST_LINES = 500;

/** The distance between grid lines, in the viewport's units. */
export const pitchOf = (viewport: Viewport): number => viewport.roundLength(24);

/** Grid lines over a box, or else over the whole picture. */
export function gridPath(viewport: Viewport, box?: Box): string {
  const { least, most } = box ?? {
    least: viewport.unproject([0, viewport.size[1]]),
    most: viewport.unproject([viewport.size[0], 0]),
  };
  const pitch = pitchOf(viewport);
  const [[left, bottom], [right, top]] = [viewport.px(least), viewport.px(most)];
  const linesAlong = (axis: 0 | 1) => {
    const first = Math.ceil(least[axis] / pitch);
    const length = Math.min(Math.floor(most[axis] / pitch) - first + 1, MOST_LINES);
    return Array.from(
      { length },
      (_, nth) => viewport.px([(first + nth) * pitch, (first + nth) * pitch])[axis],
    );
  };
  return [
    ...linesAlong(0).map((x) => `M${xy([x, top])}V${bottom}`),
    ...linesAlong(1).map((y) => `M${xy([left, y])}H${right}`),
  ].join('');
}

/** The table top, its grid and the scale. Points have no table, so their grid fills the picture. */
export function Ground({ viewport, table }: { viewport: Viewport; table?: Box }) {
  const [width, height] = viewport.size;
  const [[left, bottom], [right, top]] = table
    ? [viewport.px(table.least), viewport.px(table.most)]
    : [
        [0, 0],
        [0, 0],
      ];
  const barMm = 2 * pitchOf(viewport);
  return (
    <svg class="ground" viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
      {table && <rect class="top" x={left} y={top} width={right - left} height={bottom - top} rx="4" />}
      <path class="grid" d={gridPath(viewport, table)} />
      <g class="scale" transform={`translate(16 ${height - 12})`}>
        <path d={`M0 -5v5h${barMm * viewport.scale}v-5`} />
        <text x={barMm * viewport.scale + 7}>{lengthLabel(barMm)}</text>
      </g>
    </svg>
  );
}

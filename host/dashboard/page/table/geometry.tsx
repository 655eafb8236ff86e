import type { Analysis, Frame, Point } from '../../../model/types.js';
import { between, distance, toDegrees } from '../../../model/geometry.js';
import { arrow, brackets, equalMarks, polyline, sidesOf, xy } from '../../../export/drawing.js';

interface GeometryProps {
  analysis: Analysis;
  /** From cells to pixels. */
  px(at: Point): Point;
}

function SideLabel({ ends: [from, to] }: { ends: Point[] }) {
  const degrees = toDegrees(Math.atan((to[1] - from[1]) / (to[0] - from[0])));
  if (distance(from, to) < 140) return null;
  return (
    <text class="side-label" transform={`translate(${xy(between(from, to, 0.5))}) rotate(${degrees})`} y="-8">
      longest side
    </text>
  );
}

/** The smallest enclosing circle, with the diameter or triangle on it. */
export function Geometry({ analysis, px }: GeometryProps) {
  if (!analysis.sec) return null;
  const { centre, radius } = analysis.sec;
  const [x, y] = px(centre);
  return (
    <g class="geometry">
      <circle class="sec" cx={x} cy={y} r={distance([x, y], px([centre[0] + radius, centre[1]]))} />
      {sidesOf(analysis).map(({ ends, mark }) => {
        const [from, to] = ends.map(px);
        return (
          <>
            <path class={`side ${mark ?? ''}`} d={polyline([from, to])} />
            {mark === 'equal' && <path class="side" d={equalMarks(from, to, 7)} />}
            {mark === 'longest' && <SideLabel ends={[from, to]} />}
          </>
        );
      })}
    </g>
  );
}

export function Target({ at, halfPx }: { at: Point; halfPx: number }) {
  return <path class="target" transform={`translate(${xy(at)})`} d={`${brackets(halfPx)}M-4 0h8M0 -4v8`} />;
}

/** A robot's own x and y axes, as they lie in a picture where `frame` has not been applied. */
export function Axes({ at, frame: { a, b, mirror }, gapPx }: { at: Point; frame: Frame; gapPx: number }) {
  const [size, flip] = [Math.hypot(a, b), mirror ? -1 : 1];
  const directions = { x: [a / size, (flip * b) / size], y: [b / size, (-flip * a) / size] };
  return (
    <g class="axes" transform={`translate(${xy(at)})`}>
      {Object.entries(directions).map(([name, [dx, dy]]) => {
        const along = (px: number): Point => [dx * px, dy * px];
        const axis = arrow([0, 0], along(gapPx + 30), [gapPx, 0], 7);
        return (
          <>
            <path d={axis && axis.shaft + axis.head} />
            <text transform={`translate(${xy(along(gapPx + 39))})`}>{name}</text>
          </>
        );
      })}
    </g>
  );
}

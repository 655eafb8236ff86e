import { type Recording, staleViewOf } from '../../../export/recording.js';
import { distance } from '../../../model/geometry.js';
import type { Point } from '../../../model/types.js';
import { showsTarget, xy } from '../../../export/drawing.js';

interface StaleViewProps {
  recording: Recording;
  index: number;
  selected?: number;
  radiusPx: number;
  /** From cells to pixels. */
  px(at: Point): Point;
}

/** Under ASYNC: the towers and the circle as they were when a robot chose the move that it has yet to make. */
export function StaleView({ recording, index, selected, radiusPx, px }: StaleViewProps) {
  const view = staleViewOf(recording, index, selected);
  if (!view) return null;
  const { analysis } = recording.snapshots[view.lookIndex];
  const sec = showsTarget(recording, analysis) ? analysis.sec : undefined;
  const [x, y] = px(sec?.centre ?? analysis.target);
  return (
    <g class="stale-view">
      {sec && <circle cx={x} cy={y} r={distance([x, y], px([sec.centre[0] + sec.radius, sec.centre[1]]))} />}
      {analysis.towers.map(({ at }) => (
        <circle class="seen" transform={`translate(${xy(px(at))})`} r={radiusPx + 11} />
      ))}
    </g>
  );
}

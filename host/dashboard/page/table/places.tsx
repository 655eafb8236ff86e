import { pointKey } from '../../../model/spectrum.js';
import type { Point } from '../../../model/types.js';
import { groupBy, xy, type Viewport } from '../../../export/drawing.js';
import { pair } from '../words.js';
import { Height } from './robot.js';
import type { DraggedRobot } from './use-table-input.js';

interface PlacesProps {
  placesMm: readonly Point[];
  viewport: Viewport;
  radiusPx: number;
  dragged?: DraggedRobot;
  canMove: boolean;
}

/** Where robots are to be arranged. A place is for whichever robot has the shortest way. */
export function Places({ placesMm, viewport, radiusPx, dragged, canMove }: PlacesProps) {
  const places = placesMm.map((at, nth) => (nth === dragged?.robot ? dragged.atMm : at));
  const towers = groupBy(places, pointKey).filter(({ length }) => length > 1);
  return (
    <>
      {places.map((at, nth) => (
        <g
          key={nth}
          class="place"
          transform={`translate(${xy(viewport.px(at))})`}
          data-place={nth}
          role={canMove ? 'button' : 'img'}
          tabindex={canMove ? 0 : undefined}
          aria-label={`Place at ${pair(at)} mm`}
        >
          <circle r={Math.max(radiusPx + 3, 10)} />
          <path d="M-4 0h8M0 -4v8" />
        </g>
      ))}
      <g class="captions" aria-hidden="true">
        {towers.map((tower) => {
          const [x, y] = viewport.px(tower[0]);
          return <Height at={[x + radiusPx * 0.7, y - radiusPx - 6]} height={tower.length} />;
        })}
      </g>
    </>
  );
}

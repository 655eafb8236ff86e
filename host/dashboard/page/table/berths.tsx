import { shortened, xy, type Viewport } from '../../../export/drawing.js';
import { carriesAt } from '../../../export/recording.js';
import { between, distance } from '../../../model/geometry.js';
import type { Player } from '../player.js';
import { pair } from '../words.js';
import type { DrawnRobot } from './motion.js';

interface BerthsProps {
  player: Player;
  drawn: readonly DrawnRobot[];
  viewport: Viewport;
  radiusPx: number;
}

/** Where a person is to carry each card. A card that lies wholly inside its ring is within the tolerance. */
export function Berths({ player: { recording, atMs }, drawn, viewport, radiusPx }: BerthsProps) {
  return (
    <>
      {carriesAt(recording, atMs).map(({ robot, toMm, toleranceMm }) => {
        const [to, name] = [viewport.px(toMm), recording.names[robot]];
        const from = drawn.find(({ state }) => state.robot === robot)?.at ?? to;
        const [ringPx, apartPx] = [radiusPx + toleranceMm * viewport.scale, distance(from, to)];
        return (
          <g key={robot} class="berth" role="img" aria-label={`Berth of ${name} at ${pair(toMm)} mm`}>
            {apartPx > ringPx + radiusPx && (
              <path
                d={`M${xy(between(from, to, radiusPx / apartPx))}L${xy(between(to, from, ringPx / apartPx))}`}
              />
            )}
            <g transform={`translate(${xy(to)})`}>
              <circle r={ringPx} />
              <text>{shortened(name, 8)}</text>
            </g>
          </g>
        );
      })}
    </>
  );
}

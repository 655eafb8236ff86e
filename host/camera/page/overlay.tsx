import { CORNERS } from '../corners.js';
import { centreOf } from '../../model/geometry.js';
import { meanSide } from '../plane.js';
import type { Point } from '../../model/types.js';
import type { Sighting } from '../track/tracking.js';
import type { Result } from './worker.js';

const points = (corners: readonly Point[]): string => corners.join(' ');

/** What the detector found, over the picture. */
export function Overlay({ result: { size, sightings, camera } }: { result: Result }) {
  const corners = sightings.filter(({ id, isUsed }) => isUsed && id < CORNERS.length);
  const share = ([x, y]: Point) => ({ left: `${(100 * x) / size[0]}%`, top: `${(100 * y) / size[1]}%` });
  return (
    <div class="camera-overlay" aria-hidden="true">
      <svg viewBox={`-0.5 -0.5 ${size[0]} ${size[1]}`}>
        {camera && corners.length === CORNERS.length && (
          <polygon class="edge" points={points(corners.map((corner) => centreOf(corner.corners)))} />
        )}
        {sightings.map((sighting) => (
          <Outline sighting={sighting} />
        ))}
      </svg>
      {sightings.map(({ id, name, corners, isUsed }) => {
        const [x, y] = centreOf(corners);
        // Towards the middle of the picture, so that no label is cut off at its edge.
        const isLow = y > size[1] / 2;
        const offset = (isLow ? -0.85 : 0.85) * meanSide(corners);
        return (
          <span
            class={`${isUsed ? 'used' : 'unused'} ${isLow ? 'above' : ''}`}
            style={share([x, y + offset])}
          >
            {isUsed ? name : `? ${name ?? id}`}
          </span>
        );
      })}
    </div>
  );
}

function Outline({ sighting: { id, corners, isUsed } }: { sighting: Sighting }) {
  const [centre, front] = [centreOf(corners), centreOf(corners.slice(0, 2))];
  const tip: Point = [2.2 * front[0] - 1.2 * centre[0], 2.2 * front[1] - 1.2 * centre[1]];
  // A robot's outline comes to a point at its front.
  const outline = isUsed && id >= CORNERS.length ? [corners[0], tip, ...corners.slice(1)] : corners;
  return <polygon class={isUsed ? 'used' : 'unused'} points={points(outline)} />;
}

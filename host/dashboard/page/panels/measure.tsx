import { useMemo } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { xy } from '../../../export/drawing.js';
import type { Snapshot } from '../../../export/recording.js';
import type { Player } from '../player.js';

const [LEFT, RIGHT, TOP, BOTTOM] = [16, 356, 2, 104];
/** A short run does not stretch over the whole width, so that its line does not shift in each round. */
const FEWEST_ROUNDS = 10;

/** The pair as one height, in the same order: fewer than all the robots never outweigh one step of weight. */
function heightOf({ analysis: { measure }, positions }: Snapshot): number {
  return measure[0] + measure[1] / (positions.length + 1);
}

const yOf = (height: number): number => BOTTOM - ((BOTTOM - TOP) * height) / 7;

export function MeasureChart({ player: { recording, index, revision } }: { player: Player }) {
  const { snapshots } = recording;
  const xOf = (index: number) => LEFT + ((RIGHT - LEFT) * index) / Math.max(FEWEST_ROUNDS, snapshots.length);
  const stairs = useMemo(() => {
    const corners = snapshots.map((snapshot, i): Point => [xOf(i), yOf(heightOf(snapshot))]);
    const playedRounds = corners.filter(([, y], i) => i === 0 || y !== corners[i - 1][1]);
    const line = `M${xy(corners[0])}${playedRounds.map(([x, y]) => `H${x.toFixed(1)}V${y.toFixed(1)}`).join('')}H${xOf(snapshots.length)}`;
    const restarts = snapshots.map(({ changes }, i) =>
      changes.length > 0 ? `M${xOf(i)} ${TOP}V${BOTTOM}` : '',
    );
    return { line, restarts: restarts.join('') };
  }, [recording, revision]);
  const [weight, movers] = snapshots[index].analysis.measure;

  return (
    <svg
      class="measure"
      viewBox="0 0 360 110"
      role="img"
      aria-label={`The measure is now ${weight}, ${movers}.`}
    >
      {[0, 2, 4, 6].map((level) => (
        <>
          <path class="grid" d={`M${LEFT} ${yOf(level)}H${RIGHT}`} />
          <text x="5" y={yOf(level)}>
            {level}
          </text>
        </>
      ))}
      <clipPath id="so-far">
        <rect width={xOf(index + 1)} height="100%" />
      </clipPath>
      <path class="line ahead" d={stairs.line} />
      <g clip-path="url(#so-far)">
        <path class="area" d={`${stairs.line}V${BOTTOM}H${LEFT}Z`} />
        <path class="line" d={stairs.line} />
      </g>
      <path class="restart" d={stairs.restarts} />
      <circle class="now" cx={xOf(index + 0.5)} cy={yOf(heightOf(snapshots[index]))} r="4.5" />
    </svg>
  );
}

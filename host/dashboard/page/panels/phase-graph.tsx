import { phaseName } from '../../../model/explain.js';
import { NEXT_PHASES } from '../../../model/phases.js';
import { PHASES, type Phase, type Point } from '../../../model/types.js';
import { between, distance } from '../../../model/geometry.js';
import { arrow, xy } from '../../../export/drawing.js';
import type { Recording } from '../../../export/recording.js';

const RADIUS = 14;

const PLACES: Record<Phase, Point> = {
  Gd: [120, 18],
  Gc: [180, 18],
  Ed: [22, 116],
  Ec: [82, 116],
  Id: [150, 116],
  Ic: [210, 116],
  Sd: [278, 116],
  Sc: [338, 116],
  Dd: [22, 220],
  Dc: [82, 220],
  Gathered: [206, 220],
  Maj: [324, 220],
};

/** These two are drawn as words, in pills this much wider than a disc. */
const WIDER: Partial<Record<Phase, number>> = { Gathered: 25, Maj: 20 };

/** Control points of the edges that a straight line would send through another phase or a caption. */
const BENDS: Record<string, readonly number[]> = {
  'Gc Ed': [120, 62, 50, 56],
  'Gc Sc': [244, 52, 312, 58],
  'Gc Dd': [78, 104, 156, 162],
  'Gc Dc': [100, 96, 136, 160],
  'Gc Gathered': [250, 84, 252, 140],
  'Ec Dd': [78, 170, 44, 176],
  'Ec Gathered': [100, 180, 156, 176],
  'Sc Gathered': [340, 190, 270, 172],
  'Sd Maj': [270, 160, 296, 180],
  'Gd Maj': [320, 120, 180, 150],
  'Gc Maj': [268, 92, 212, 160],
  'Ed Maj': [70, 190, 260, 160],
  'Ec Maj': [130, 190, 260, 160],
  'Id Maj': [200, 170, 270, 170],
  'Dd Maj': [90, 170, 260, 170],
  'Dc Maj': [140, 175, 260, 175],
};

const CAPTIONS: [string, Point][] = [
  ['General', [77, 18]],
  ['Equilateral', [32, 143]],
  ['Isosceles', [166, 143]],
  ['Scalene', [308, 143]],
  ['Diameter', [52, 247]],
  ['from any phase', [316, 247]],
];

/** The point on a node's outline, a little outside it, that faces `towards`. */
function edgeOf(phase: Phase, towards: Point): Point {
  const [[x, y], wider] = [PLACES[phase], WIDER[phase] ?? 0];
  const lean = (towards[0] - x) / (Math.abs(towards[1] - y) / RADIUS + 1);
  const hub: Point = [x + Math.max(-wider, Math.min(wider, lean)), y];
  return between(hub, towards, (RADIUS + 2) / distance(hub, towards));
}

function Edge({ from, to, kind }: { from: Phase; to: Phase; kind: string }) {
  const bend = BENDS[`${from} ${to}`];
  const [leaving, arriving]: Point[] = bend
    ? [
        [bend[0], bend[1]],
        [bend[2], bend[3]],
      ]
    : [PLACES[to], PLACES[from]];
  const [start, end] = [edgeOf(from, leaving), edgeOf(to, arriving)];
  const headPx = kind === 'possible' ? 5 : 8;
  const neck = between(end, arriving, headPx / distance(end, arriving));
  const curve = bend ? `C${xy(leaving)} ${xy(arriving)} ` : 'L';
  return (
    <g class={`edge ${kind}`}>
      <path class="shaft" d={`M${xy(start)}${curve}${xy(neck)}`} />
      <path class="head" d={arrow(arriving, end, [0, 0], headPx)?.head} />
    </g>
  );
}

/** The phases that a run has been through, and its steps. A `jump` is one that no round of gatherR2 makes. */
function pathOf({ snapshots }: Recording, index: number) {
  // A bivalent configuration has the shape of a phase, but is outside the graph.
  const phases = new Set(snapshots[0].analysis.bivalent ? [] : [snapshots[0].analysis.phase]);
  const steps = new Map<string, { from: Phase; to: Phase; kind: string }>();
  for (let i = 1; i <= index; i++) {
    const [from, to] = [snapshots[i - 1].analysis.phase, snapshots[i].analysis.phase];
    if (snapshots[i].analysis.bivalent) continue;
    phases.add(to);
    if (from === to || snapshots[i - 1].analysis.bivalent) continue;
    steps.set(`${from} ${to}`, { from, to, kind: NEXT_PHASES[from].includes(to) ? 'taken' : 'taken jump' });
  }
  return { phases, steps: [...steps.values()] };
}

const POSSIBLE_EDGES = PHASES.flatMap((from) =>
  NEXT_PHASES[from].filter((to) => to !== 'Maj').map((to) => <Edge from={from} to={to} kind="possible" />),
);

export function PhaseGraph({ recording, index }: { recording: Recording; index: number }) {
  const { phase: current, bivalent } = recording.snapshots[index].analysis;
  const { phases, steps } = pathOf(recording, index);
  const summary = `The twelve phases. So far: ${[...phases].map(phaseName).join('; ')}.`;
  return (
    <svg class="phase-graph" viewBox="0 0 360 254" role="img" aria-label={summary}>
      {POSSIBLE_EDGES}
      {steps.map((step) => (
        <Edge {...step} />
      ))}
      {CAPTIONS.map(([text, [x, y]]) => (
        <text class="caption" x={x} y={y}>
          {text}
        </text>
      ))}
      {PHASES.map((phase) => {
        const halfWidth = RADIUS + (WIDER[phase] ?? 0);
        const state = phase === current && !bivalent ? 'current' : phases.has(phase) ? 'visited' : '';
        return (
          <g class={`phase ${state}`} transform={`translate(${xy(PLACES[phase])})`}>
            <title>{phaseName(phase)}</title>
            {state === 'current' && (
              <rect
                class="halo"
                x={-halfWidth - 4}
                y={-RADIUS - 4}
                width={2 * halfWidth + 8}
                height={2 * RADIUS + 8}
                rx={RADIUS + 4}
              />
            )}
            <rect x={-halfWidth} y={-RADIUS} width={2 * halfWidth} height={2 * RADIUS} rx={RADIUS} />
            <text>{WIDER[phase] ? phaseName(phase) : phase}</text>
          </g>
        );
      })}
    </svg>
  );
}

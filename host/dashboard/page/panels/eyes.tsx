import { IDENTITY, pointOf, transform, viewOf } from '../../../model/frame.js';
import { visibleFrom } from '../../../model/sight.js';
import { spectrumOf } from '../../../model/spectrum.js';
import type { Answer, Frame, Point, View } from '../../../model/types.js';
import { boxAround, scaled, toDegrees } from '../../../model/geometry.js';
import { arrow, Viewport, shortened, xy } from '../../../export/drawing.js';
import { followsGatherR2, presentIn, type Snapshot, type Recording } from '../../../export/recording.js';
import type { DashboardStore } from '../store.js';
import { Icon } from '../icon.js';
import type { Player } from '../player.js';
import { Axes, Geometry, Target } from '../table/geometry.js';
import { gridPath, pitchOf } from '../table/ground.js';
import { Body, Height } from '../table/robot.js';
import { number, pair, placeOf } from '../words.js';
import { counted } from '../../../system/words.js';

const SIZE: Point = [360, 330];

interface Look {
  readonly index: number;
  readonly snapshot: Snapshot;
  readonly self: Point;
  readonly frame: Frame;
  readonly view: View;
  readonly answer?: Answer | null;
}

/** A robot's latest look up to a snapshot. The view is made by the code that made it for the robot. */
function latestLook({ snapshots, header }: Recording, robot: number, upTo: number): Look | undefined {
  for (let index = upTo; index >= 0; index--) {
    const snapshot = snapshots[index];
    const nth = snapshot.played?.activated.indexOf(robot) ?? -1;
    const frame = snapshot.played?.frames?.[nth];
    if (!frame) continue;
    const configuration = presentIn(snapshot).map((other) => snapshot.positions[other]);
    const { weakMultiplicity: weak, visibilityCells } = header.departures ?? {};
    const self = snapshot.positions[robot];
    const spectrum = visibleFrom(spectrumOf(configuration, { weak }), self, visibilityCells);
    const view =
      header.space === 'plane' ? transform(spectrum, self, frame, 0) : viewOf(spectrum, self, frame);
    return { index, snapshot, self, frame, view, answer: snapshot.played?.answers?.[nth] };
  }
}

function Picture({
  look: { snapshot, self, frame, view, answer },
  isPlainGatherR2,
}: {
  look: Look;
  isPlainGatherR2: boolean;
}) {
  const seen = (at: Point): Point => {
    const { xs, ys } = transform([{ at, height: 1 }], self, frame, 0);
    return [xs[0], ys[0]];
  };
  const towers = view.xs.map((x, nth): Point => [x, view.ys[nth]]);
  const goal = answer ? pointOf(answer, [0, 0], IDENTITY) : undefined;
  const { sec } = snapshot.analysis;
  const reach = (sec?.radius ?? 0) * Math.hypot(frame.a, frame.b);
  const corners =
    isPlainGatherR2 && sec ? [-reach, reach].map((side) => seen(sec.centre).map((at) => at + side)) : [];
  const box = boxAround([...towers, goal ?? [0, 0], ...corners.map(([x, y]): Point => [x, y])]);
  const viewport = Viewport.fitting(box, SIZE, 52);
  const origin = viewport.px([0, 0]);
  const way = goal && arrow(origin, viewport.px(goal), [14, 12], 10);
  const moves = goal?.some((along) => along !== 0);
  return (
    <svg class="view" viewBox={`0 0 ${xy(SIZE)}`} role="img" aria-label="The towers as this robot saw them">
      <path class="grid" d={gridPath(viewport)} />
      {isPlainGatherR2 && <Geometry analysis={snapshot.analysis} px={(at) => viewport.px(seen(at))} />}
      <Axes at={origin} frame={IDENTITY} gapPx={8} />
      {moves && <Target at={viewport.px(goal!)} halfPx={11} />}
      <g class="arrows will">
        <path class="shaft" d={way?.shaft} />
        <path class="head" d={way?.head} />
      </g>
      {towers.map((tower, nth) => {
        const isSelf = tower[0] === 0 && tower[1] === 0;
        return (
          <g
            class={`robot ${isSelf && moves ? 'mover' : ''}`}
            transform={`translate(${xy(viewport.px(tower))})`}
          >
            <Body radiusPx={isSelf ? 12 : towers.length > 24 ? 3.5 : 6} />
            {isSelf && <text font-size="11">me</text>}
            {view.counts[nth] > 1 && <Height at={[8, -15]} height={view.counts[nth]} />}
          </g>
        );
      })}
      <g class="scale" transform={`translate(10 ${SIZE[1] - 10})`}>
        <path d={`M0 -5v5h${pitchOf(viewport) * viewport.scale}v-5`} />
        <text x={pitchOf(viewport) * viewport.scale + 7}>
          {Number(pitchOf(viewport).toPrecision(1))} of its units
        </text>
      </g>
    </svg>
  );
}

function Facts({ recording, robot, look }: { recording: Recording; robot: number; look: Look }) {
  const { frame, view, answer, snapshot } = look;
  const degrees = Math.round(toDegrees(Math.atan2(frame.b, frame.a)) + 360) % 360;
  const to = snapshot.played?.chosen.find((move) => move.robot === robot)?.to;
  return (
    <>
      <dl class="facts">
        <dt>Frame</dt>
        <dd>
          {frame.mirror ? 'mirrored' : 'not mirrored'}, turned {degrees}°, scaled ×
          {Number(Math.hypot(frame.a, frame.b).toPrecision(3))}
        </dd>
        <dt>Answer</dt>
        <dd>
          {answer
            ? `${to ? 'go to' : 'stay at'} ${pair(scaled([answer[0], answer[1]], 1 / answer[2]))}`
            : 'none came'}
        </dd>
        <dt>On the table</dt>
        <dd>{placeOf(recording, to ?? look.self)}</dd>
      </dl>
      <details>
        <summary>The numbers: {counted(view.xs.length, 'tower')} in, one fraction out</summary>
        <p class="numbers">
          {view.xs.map((x, nth) => `(${number(x)}, ${number(view.ys[nth])})×${view.counts[nth]}`).join('  ')}
        </p>
        <p class="numbers">
          cell2 = {view.cell2}, answer = [{answer?.join(', ')}]
        </p>
      </details>
    </>
  );
}

function whyNoLook({ snapshots }: Recording, name: string): string {
  const isBare = snapshots.some(({ played }) => played && !played.frames);
  return isBare
    ? 'This trace records no frames, so it cannot show what a robot was sent.'
    : `${name} has not looked yet. A robot sees nothing until the demon activates it.`;
}

export function Eyes({ store, player }: { store: DashboardStore; player: Player }) {
  const { recording, index } = player;
  const robot = recording.names[store.selected ?? -1] === undefined ? undefined : store.selected;
  const look = robot === undefined ? undefined : latestLook(recording, robot, index);
  const name = shortened(recording.names[robot ?? -1] ?? '', 24);
  return (
    <section class="eyes">
      <header>
        <h2>{look ? `Sent in round ${look.index + 1} to` : 'Through the eyes of'}</h2>
        <select
          aria-label="Robot"
          value={robot ?? ''}
          onChange={({ currentTarget: { value } }) =>
            store.set({ selected: value ? Number(value) : undefined })
          }
        >
          <option value="">Choose a robot</option>
          {recording.names.map((name, robot) => (
            <option value={robot}>{shortened(name, 24)}</option>
          ))}
        </select>
      </header>
      {robot === undefined || !look ? (
        <div class="empty">
          <Icon name="eye" />
          <p>{robot === undefined ? 'Click a robot to see what it was sent.' : whyNoLook(recording, name)}</p>
        </div>
      ) : (
        <>
          <Picture look={look} isPlainGatherR2={followsGatherR2(recording)} />
          <Facts recording={recording} robot={robot} look={look} />
          {look.index < index && (
            <button onClick={() => store.seek((player) => player.seekSnapshot(look.index))}>
              <Icon name="back" /> Show round {look.index + 1} on the table
            </button>
          )}
        </>
      )}
      <p class="aside">
        A robot gets no names and no compass: only towers, with itself at (0, 0), in a frame that is new each
        time.
      </p>
    </section>
  );
}

import { IDENTITY, pointOf, transform, viewOf } from '../../../model/frame.js';
import { visibleFrom } from '../../../model/sight.js';
import { spectrumOf } from '../../../model/spectrum.js';
import type { Answer, Frame, Point, View } from '../../../model/types.js';
import { arrow, boxAround, Lens, scaled, shortened, xy } from '../../drawing.js';
import { followsGatherR2, presentIn, type Moment, type Recording } from '../../recording.js';
import type { Desk } from '../desk.js';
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
  readonly moment: Moment;
  readonly self: Point;
  readonly frame: Frame;
  readonly view: View;
  readonly answer?: Answer | null;
}

/** A robot's latest look up to a moment. The view is made by the code that made it for the robot. */
function latestLook({ moments, header }: Recording, robot: number, upTo: number): Look | undefined {
  for (let index = upTo; index >= 0; index--) {
    const moment = moments[index];
    const nth = moment.turn?.activated.indexOf(robot) ?? -1;
    const frame = moment.turn?.frames?.[nth];
    if (!frame) continue;
    const configuration = presentIn(moment).map((other) => moment.positions[other]);
    const { weakMultiplicity: weak, visibilityCells } = header.departures ?? {};
    const self = moment.positions[robot];
    const spectrum = visibleFrom(spectrumOf(configuration, { weak }), self, visibilityCells);
    const view =
      header.space === 'plane' ? transform(spectrum, self, frame, 0) : viewOf(spectrum, self, frame);
    return { index, moment, self, frame, view, answer: moment.turn?.answers?.[nth] };
  }
}

function Picture({ look: { moment, self, frame, view, answer }, isRuled }: { look: Look; isRuled: boolean }) {
  const seen = (at: Point): Point => {
    const { xs, ys } = transform([{ at, height: 1 }], self, frame, 0);
    return [xs[0], ys[0]];
  };
  const towers = view.xs.map((x, nth): Point => [x, view.ys[nth]]);
  const goal = answer ? pointOf(answer, [0, 0], IDENTITY) : undefined;
  const { sec } = moment.analysis;
  const reach = (sec?.radius ?? 0) * Math.hypot(frame.a, frame.b);
  const corners =
    isRuled && sec ? [-reach, reach].map((side) => seen(sec.centre).map((at) => at + side)) : [];
  const box = boxAround([...towers, goal ?? [0, 0], ...corners.map(([x, y]): Point => [x, y])]);
  const lens = Lens.fitting(box, SIZE, 52);
  const origin = lens.px([0, 0]);
  const way = goal && arrow(origin, lens.px(goal), [14, 12], 10);
  const moves = goal?.some((along) => along !== 0);
  return (
    <svg class="view" viewBox={`0 0 ${xy(SIZE)}`} role="img" aria-label="The towers as this robot saw them">
      <path class="grid" d={gridPath(lens)} />
      {isRuled && <Geometry analysis={moment.analysis} px={(at) => lens.px(seen(at))} />}
      <Axes at={origin} frame={IDENTITY} gapPx={8} />
      {moves && <Target at={lens.px(goal!)} halfPx={11} />}
      <g class="arrows will">
        <path class="shaft" d={way?.shaft} />
        <path class="head" d={way?.head} />
      </g>
      {towers.map((tower, nth) => {
        const isSelf = tower[0] === 0 && tower[1] === 0;
        return (
          <g class={`robot ${isSelf && moves ? 'mover' : ''}`} transform={`translate(${xy(lens.px(tower))})`}>
            <Body radiusPx={isSelf ? 12 : towers.length > 24 ? 3.5 : 6} />
            {isSelf && <text font-size="11">me</text>}
            {view.counts[nth] > 1 && <Height at={[8, -15]} height={view.counts[nth]} />}
          </g>
        );
      })}
      <g class="scale" transform={`translate(10 ${SIZE[1] - 10})`}>
        <path d={`M0 -5v5h${pitchOf(lens) * lens.scale}v-5`} />
        <text x={pitchOf(lens) * lens.scale + 7}>{Number(pitchOf(lens).toPrecision(1))} of its units</text>
      </g>
    </svg>
  );
}

function Facts({ recording, robot, look }: { recording: Recording; robot: number; look: Look }) {
  const { frame, view, answer, moment } = look;
  const degrees = Math.round((Math.atan2(frame.b, frame.a) * 180) / Math.PI + 360) % 360;
  const to = moment.turn?.chosen.find((move) => move.robot === robot)?.to;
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

function whyNoLook({ moments }: Recording, name: string): string {
  const isBare = moments.some(({ turn }) => turn && !turn.frames);
  return isBare
    ? 'This trace records no frames, so it cannot show what a robot was sent.'
    : `${name} has not looked yet. A robot sees nothing until the demon activates it.`;
}

export function Eyes({ desk, player }: { desk: Desk; player: Player }) {
  const { recording, index } = player;
  const robot = recording.names[desk.selected ?? -1] === undefined ? undefined : desk.selected;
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
            desk.set({ selected: value ? Number(value) : undefined })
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
          <Picture look={look} isRuled={followsGatherR2(recording)} />
          <Facts recording={recording} robot={robot} look={look} />
          {look.index < index && (
            <button onClick={() => desk.seek((player) => player.seekMoment(look.index))}>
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

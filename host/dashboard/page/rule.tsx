import type { ComponentChildren } from 'preact';
import type { Analysis } from '../../model/types.js';
import { followsGatherR2, type Recording } from '../../export/recording.js';
import { Target } from './table/geometry.js';
import { Body, Rays, trailStyle } from './table/robot.js';
import { counted } from '../../system/words.js';

const SHAPES: Record<string, [shape: string, target: string]> = {
  D: ['a diameter', 'Its centre is the target.'],
  E: ['equilateral', 'Its centre is the target.'],
  I: ['isosceles', 'The target is the corner between the equal sides.'],
  S: ['scalene', 'The target is the corner facing the longest side.'],
  G: ['', 'With four or more, its centre is the target.'],
};

const QUESTIONS = [
  'Is one tower the tallest?',
  'How many are on the smallest circle?',
  'Is anyone astray inside it?',
];

/** The host's analysis, worded as the answers to the rule's three questions. */
function answersOf({ phase, towers, measure, bivalent }: Analysis): [answer: string, so: string][] {
  const tallest = Math.max(...towers.map(({ height }) => height));
  if (phase === 'Gathered') return [['Yes, the only one', 'All who take part are there.']];
  if (phase === 'Maj') return [[`Yes, with ${counted(tallest, 'robot')}`, 'Everyone goes to it.']];
  if (bivalent) return [['No', 'And nothing else tells the two apart.']];
  const [shape, target] = SHAPES[phase[0]];
  return [
    ['No', ''],
    [
      [counted(towers.filter(({ onSec }) => onSec).length, 'tower'), shape].filter(Boolean).join(', '),
      target,
    ],
    phase[1] === 'c'
      ? ['No: clean', 'Everyone goes to the target.']
      : [`Yes, ${measure[1]}: dirty`, 'Those go to the target, and the rest wait.'],
  ];
}

function Key({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    <li>
      <svg viewBox="-14 -12 28 24" aria-hidden="true">
        {children}
      </svg>
      {label}
    </li>
  );
}

function Legend({ isPlainGatherR2, isAsync }: { isPlainGatherR2: boolean; isAsync?: boolean }) {
  const dot = (
    <g class="robot">
      <Body radiusPx={4.5} />
    </g>
  );
  const way = (kind: string) => (
    <g class={`arrows ${kind}`}>
      <path class="shaft" d="M-12 0H5" />
      <path class="head" d="M12 0 4 -4V4Z" />
    </g>
  );
  return (
    <ul class="legend" aria-label="Legend">
      <Key label="tower: robots on one spot">
        {[3, 0, -3].map((y) => (
          <g transform={`translate(0 ${y})`}>{dot}</g>
        ))}
      </Key>
      {isPlainGatherR2 && (
        <>
          <Key label="on circle">
            <circle class="on-sec" r="8" />
            {dot}
          </Key>
          <Key label="target">
            <Target at={[0, 0]} halfPx={8} />
          </Key>
        </>
      )}
      <Key label="activated">
        <Rays radiusPx={4.5} />
        {dot}
      </Key>
      <Key label="moves">{way('will')}</Key>
      {isAsync ? (
        <Key label="pending">{way('pending')}</Key>
      ) : (
        <Key label="trails">
          <path class="trail" style={trailStyle(0)} d="M-11 -3H11" />
          <path class="trail" style={trailStyle(1)} d="M-11 3H11" />
        </Key>
      )}
      <Key label="would move">{way('would')}</Key>
    </ul>
  );
}

export function Rule({
  recording,
  index,
  hasPlaces,
}: {
  recording: Recording;
  index: number;
  hasPlaces: boolean;
}) {
  if (hasPlaces) {
    return (
      <section class="rule" aria-labelledby="rule-title">
        <h2 id="rule-title">Before the run</h2>
        <p class="aside">
          Dashed rings are the layout's places. The host sends a robot to each, which is no part of the
          algorithm.
        </p>
      </section>
    );
  }
  const isShortSighted = recording.header.departures?.robogram === undefined;
  const isPlainGatherR2 = followsGatherR2(recording);
  const answers = answersOf(recording.snapshots[index].analysis);
  return (
    <section class="rule" aria-labelledby="rule-title">
      <h2 id="rule-title">
        {isPlainGatherR2 ? 'Each robot asks' : isShortSighted ? 'Short sight' : 'Another robogram'}
      </h2>
      {isPlainGatherR2 ? (
        <ol tabindex={0}>
          {QUESTIONS.map((question, nth) => (
            <li class={answers[nth] ? '' : 'skipped'}>
              <p>{question}</p>
              <p class="answer">{answers[nth]?.[0] ?? 'Not asked'}</p>
              <p class="so">{answers[nth]?.[1]}</p>
            </li>
          ))}
        </ol>
      ) : (
        <p class="aside">
          {isShortSighted
            ? 'Each robot has its own circle and target, so none is drawn.'
            : 'These robots do not follow gatherR2, so no circle or target is drawn.'}{' '}
          Arrows show their answers.
        </p>
      )}
      <Legend isPlainGatherR2={isPlainGatherR2} isAsync={recording.header.departures?.async} />
    </section>
  );
}

import { polyline, shortened, type Viewport, xy } from '../../../export/drawing.js';
import type { Point } from '../../../model/types.js';
import { closestOf, type Guess } from '../guesses.js';
import { pair } from '../words.js';

interface GuessMarksProps {
  guesses: readonly Guess[];
  viewport: Viewport;
  canMove: boolean;
  /** Where the robots have met, once they have. */
  metMm?: Point;
}

/** A pin stands above its spot, so that it hides no robot there. */
const PIN = 'M0 0C-3 -10 -11 -17 -11 -27a11 11 0 0 1 22 0C11 -17 3 -10 0 0Z';

export function GuessMarks({ guesses, viewport, canMove, metMm }: GuessMarksProps) {
  const closest = metMm ? closestOf(guesses, metMm).closest : [];
  return (
    <>
      {closest.map(({ atMm }) => (
        <path class="guess-miss" d={polyline([viewport.px(atMm), viewport.px(metMm!)])} />
      ))}
      {guesses.map((guess) => (
        <g
          key={guess.number}
          class={`guess ${closest.includes(guess) ? 'closest' : ''}`}
          transform={`translate(${xy(viewport.px(guess.atMm))})`}
          data-guess={guess.number}
          role={canMove ? 'button' : 'img'}
          tabindex={canMove ? 0 : undefined}
          aria-label={`Guess ${guess.number}${guess.name && ` by ${guess.name}`} at ${pair(guess.atMm)} mm${closest.includes(guess) ? ', the closest' : ''}`}
        >
          <path d={PIN} />
          <text y="-27">{guess.number}</text>
        </g>
      ))}
      <g class="captions" aria-hidden="true">
        {guesses.map(
          ({ name, atMm }) =>
            name && (
              <text class="name" transform={`translate(${xy(viewport.px(atMm))})`} y="-53">
                {shortened(name, 14)}
              </text>
            ),
        )}
      </g>
    </>
  );
}

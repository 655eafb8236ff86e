// What robots would do, worked out on the host: for a round's check, a demon's plan, or the end of a run.
import { consult, type KeptRobogram } from './consult.js';
import type { Departures } from './events.js';
import { IDENTITY } from './frame.js';
import { moverTest } from './phases.js';
import { seededRandom } from './random.js';
import { visibleFrom } from './sight.js';
import { SPACES, type Optics } from './space.js';
import { samePoint, spectrumOf } from './spectrum.js';
import type { Answer, Configuration, Frame, Point, SpaceName, Spectrum } from './types.js';

/** All that decides where a robot goes. */
export interface Mind {
  readonly space: SpaceName;
  readonly departures: Departures;
  /** A host's copy of the robogram, if that is not gatherR2. */
  readonly robogram?: KeptRobogram;
}

/** Whether the robots follow gatherR2 and see everyone, so that the host's analysis says who moves. */
export const isRuled = ({ robogram, visibilityCells }: Departures): boolean =>
  robogram === undefined && visibilityCells === undefined;

/** Where gatherR2 sends a robot that sees only what is near. */
export function ruledFrom({ space, departures }: Mind, towers: Spectrum, self: Point): Point {
  const seen = SPACES[space].analyse(visibleFrom(towers, self, departures.visibilityCells));
  return moverTest(seen)(self) ? seen.target : self;
}

export function answersFrom(
  { space, robogram }: Mind,
  optics: Optics,
  selves: readonly Point[],
  frame: Frame = IDENTITY,
): { answers: Answer[]; isRandom: boolean } {
  const questions = selves.map((self) => ({
    get view() {
      return optics.view(self, frame);
    },
  }));
  return consult(robogram!, space, questions);
}

function lookAt({ space, departures }: Mind, configuration: Configuration) {
  const towers = spectrumOf(configuration, { weak: departures.weakMultiplicity });
  return { towers, optics: SPACES[space].optics(towers, towers[0].at, departures.visibilityCells) };
}

/** Where the robots at `selves` would go in the table's own frame. A robogram that fails gives a RobogramError. */
export function destinations(mind: Mind, configuration: Configuration, selves = configuration): Point[] {
  const { towers, optics } = lookAt(mind, configuration);
  if (mind.departures.robogram === undefined) return selves.map((self) => ruledFrom(mind, towers, self));
  const { answers } = answersFrom(mind, optics, selves);
  return answers.map((answer, nth) => optics.destination(answer, selves[nth], IDENTITY));
}

const MOST_FRAMES = 64;
/** Towers in all the views together, so that a crowd is asked in fewer frames. */
const MOST_TOWERS_SHOWN = 1e7;

/** Whether robots that have all just stayed might move after all: by chance, or in another frame. */
export function mightMove(mind: Mind, configuration: Configuration, selves: Configuration): boolean {
  if (mind.departures.robogram === undefined) return false;
  if (!mind.robogram) return true;
  const { towers, optics } = lookAt(mind, configuration);
  const random = seededRandom(0, 'standstill');
  const frames = Math.min(MOST_FRAMES, MOST_TOWERS_SHOWN / (towers.length * selves.length));
  for (let tried = 0; tried < frames; tried++) {
    const frame = optics.randomFrame(random);
    const { answers, isRandom } = answersFrom(mind, optics, selves, frame);
    const moves = (self: Point, nth: number) =>
      !samePoint(optics.destination(answers[nth], self, frame), self);
    if (isRandom || selves.some(moves)) return true;
  }
  return false;
}

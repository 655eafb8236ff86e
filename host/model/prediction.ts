// Predicts on the host where robots would go: to check a round, to plan for a demon, or to end a run early.
import { consult, type GuardedRobogram } from './consult.js';
import type { Departures } from './events.js';
import { IDENTITY } from './frame.js';
import { moverTest } from './phases.js';
import { seededRandom } from './random.js';
import { visibleFrom } from './sight.js';
import { SPACES, type Projection } from './space.js';
import { samePoint, spectrumOf } from './spectrum.js';
import type { Configuration, Point, SpaceName, Spectrum } from './types.js';

/** Everything besides the configuration that decides where a robot goes. */
export interface RobotModel {
  readonly space: SpaceName;
  readonly departures: Departures;
  /** A host's copy of the robogram, if that is not gatherR2. */
  readonly robogram?: GuardedRobogram;
}

/** Whether the robots follow gatherR2 and see everyone, so that the host's analysis says who moves. */
export const isPlainGatherR2 = ({ robogram, visibilityCells }: Departures): boolean =>
  robogram === undefined && visibilityCells === undefined;

/** Where gatherR2 sends a robot that sees only what is near. */
export function gatherR2Destination({ space, departures }: RobotModel, towers: Spectrum, self: Point): Point {
  const seen = SPACES[space].analyse(visibleFrom(towers, self, departures.visibilityCells));
  return moverTest(seen)(self) ? seen.target : self;
}

/** What the host's copy of the robogram answers for the robots at `selves`, all in one frame. */
export function answersFrom(
  model: RobotModel,
  projection: Projection,
  selves: Configuration,
  frame = IDENTITY,
) {
  const questions = selves.map((self) => ({
    get view() {
      return projection.view(self, frame);
    },
  }));
  return consult(model.robogram!, model.space, questions);
}

function lookAt({ space, departures }: RobotModel, configuration: Configuration) {
  const towers = spectrumOf(configuration, { weak: departures.weakMultiplicity });
  return { towers, projection: SPACES[space].projection(towers, towers[0].at, departures.visibilityCells) };
}

/** Where the robots at `selves` would go in the table's own frame. A robogram that fails gives a RobogramError. */
export function destinations(
  model: RobotModel,
  configuration: Configuration,
  selves = configuration,
): Point[] {
  const { towers, projection } = lookAt(model, configuration);
  if (model.departures.robogram === undefined)
    return selves.map((self) => gatherR2Destination(model, towers, self));
  const { answers } = answersFrom(model, projection, selves);
  return answers.map((answer, nth) => projection.destination(answer, selves[nth], IDENTITY));
}

const MOST_FRAMES = 64;
/** A limit on the towers in all the views together, so that a large fleet is asked in fewer frames. */
const MOST_TOWERS_SHOWN = 1e7;

/** Whether robots that have all just stayed might move after all: by chance, or in another frame. */
export function mightMove(model: RobotModel, configuration: Configuration, selves: Configuration): boolean {
  if (model.departures.robogram === undefined) return false;
  if (!model.robogram) return true;
  const { towers, projection } = lookAt(model, configuration);
  const random = seededRandom(0, 'standstill');
  const frames = Math.min(MOST_FRAMES, MOST_TOWERS_SHOWN / (towers.length * selves.length));
  for (let tried = 0; tried < frames; tried++) {
    const frame = projection.randomFrame(random);
    const { answers, isRandom } = answersFrom(model, projection, selves, frame);
    const moves = (self: Point, nth: number) =>
      !samePoint(projection.destination(answers[nth], self, frame), self);
    if (isRandom || selves.some(moves)) return true;
  }
  return false;
}

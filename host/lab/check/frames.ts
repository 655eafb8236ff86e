import { IDENTITY } from '../../model/frame.js';
import { MAX_SPAN_CELLS } from '../../model/space.js';
import type { Frame } from '../../model/types.js';
import { mix, type Shape } from './shape.js';

/** Up to this size, the frame 1 + i keeps a shape's diagonal within a view. */
export const LARGEST_SHAPE_CELLS = Math.floor(MAX_SPAN_CELLS / 2);
/** The largest a or b of a frame: `cell2` travels in 16 bits, and 2 * 181² just fits. */
const LARGEST_PART = 181;

/** Adjusts a frame for a transposed shape, so that all configurations of one shape give the same view. */
function oriented({ transposed }: Shape, frame: Frame): Frame {
  if (!transposed) return frame;
  const { a, b, mirror } = frame;
  // Swapping x and y is p -> i * conj(p). Subtracting from 0 avoids -0.
  return mirror ? { a: b, b: 0 - a, mirror: false } : { a: 0 - b, b: a, mirror: true };
}

/** The table's own frame, the same for every configuration of the shape. */
export const plainFrame = (shape: Shape): Frame => oriented(shape, IDENTITY);

/**
 * Rotated and scaled frames, mirrored by turns, from the smallest scale to the largest that a view allows.
 * They depend on the shape and the seed alone, so the result is the same whichever thread meets the shape.
 */
export function drawFrames(shape: Shape, seed: number, count: number): Frame[] {
  let hash = mix(shape.hash, seed);
  const draw = (choices: number): number => ((hash = mix(hash, choices)) >>> 1) % choices;
  const largest = Math.min(LARGEST_PART, Math.floor(LARGEST_SHAPE_CELLS / shape.size));
  const frames: Frame[] = [];
  for (let mirror = draw(2) === 0; frames.length < count; mirror = !mirror) {
    const reach = largest >> draw(8) || 1;
    const [a, b] = [draw(2 * reach + 1) - reach, draw(2 * reach + 1) - reach];
    frames.push(oriented(shape, { a: a === 0 && b === 0 ? -1 : a, b, mirror }));
  }
  return frames;
}

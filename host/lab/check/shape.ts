// Rounding takes halves towards +infinity, so of the grid's symmetries only two keep every run the same:
// moving the table, and swapping x with y. A shape is a configuration up to those and the robots' names.
import type { Configuration } from '../../model/types.js';

export type ShapeKey = number | string;

export interface Shape {
  /** Equal for configurations of one shape. */
  readonly key: ShapeKey;
  /** A 32-bit hash, which is also equal for configurations of one shape. */
  readonly hash: number;
  /** Whether the key was read with x and y swapped. */
  readonly transposed: boolean;
  /** Whether that swap changes nothing. */
  readonly symmetric: boolean;
  /** The side, in cells, of the smallest grid that holds it. A key is only sound up to 2^15. */
  readonly size: number;
}

// Cells as `x << 15 | y`, for up to 64 robots. A check finds tens of millions of shapes, so these are reused.
const plain = new Float64Array(64);
const swapped = new Float64Array(64);

/** Quicker than `sort` for a handful of cells that are nearly in order. */
export function insert(sorted: Float64Array, length: number, cell: number): void {
  let at = length;
  for (; at > 0 && sorted[at - 1] > cell; at--) sorted[at] = sorted[at - 1];
  sorted[at] = cell;
}

export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** One number if all coordinates fit in a double's 53 bits, since that is quicker to look up than text. */
function keyOf(cells: Float64Array, robots: number, size: number): ShapeKey {
  const base = 1 << Math.floor(26 / robots);
  if (size > base) return cells.subarray(0, robots).join();
  let key = 0;
  for (let i = 0; i < robots; i++) key = (key * base + (cells[i] >> 15)) * base + (cells[i] & 0x7fff);
  return key;
}

export function shapeOf(configuration: Configuration): Shape {
  const robots = configuration.length;
  let left = configuration[0][0];
  let bottom = configuration[0][1];
  for (let i = 1; i < robots; i++) {
    left = Math.min(left, configuration[i][0]);
    bottom = Math.min(bottom, configuration[i][1]);
  }
  let size = 0;
  for (let i = 0; i < robots; i++) {
    const x = configuration[i][0] - left;
    const y = configuration[i][1] - bottom;
    insert(plain, i, (x << 15) | y);
    insert(swapped, i, (y << 15) | x);
    size = Math.max(size, x + 1, y + 1);
  }
  let first = 0;
  while (first < robots - 1 && plain[first] === swapped[first]) first++;
  const transposed = swapped[first] < plain[first];
  const cells = transposed ? swapped : plain;
  let hash = 1;
  for (let i = 0; i < robots; i++) hash = mix(hash, cells[i]);
  return {
    key: keyOf(cells, robots, size),
    hash,
    transposed,
    symmetric: swapped[first] === plain[first],
    size,
  };
}

import { greyAt, type Picture, type Pixel } from './picture.js';

/** Below this side a marker's cells have run together. */
export const LEAST_SIDE_PX = 10;
/** A side may be this much shorter than the longest, as in a marker seen from 75 degrees off. */
const LEAST_SIDE_SHARE = 0.25;
/** How far a blob may bulge past a side, as a share of that side. A disc's 0.21 is too much. */
const MOST_BULGE = 0.12;
const MOST_BULGE_PX = 1;
/** A blob's outermost pixels are about this far inside the true edge. */
const INSET_PX = 0.6;
/** Where along a side its edge is looked for. Blur rounds off the ends. */
const PROBES = [0.15, 0.25, 0.35, 0.65, 0.75, 0.85];
const PROBE_STEPS = 7;
const PLACING_ORDER = [1, 3, 0, 2];

const slopes = new Float64Array(PROBE_STEPS);
const offsets = new Float64Array(PROBES.length);

/** Four corners, clockwise, and the perspective map from the unit square onto them. One is used for many blobs. */
export class Quad {
  private readonly xs = new Float64Array(4);
  private readonly ys = new Float64Array(4);
  private readonly map = new Float64Array(8);
  private readonly lines = new Float64Array(12);

  constructor(private readonly picture: Picture) {}

  get corners(): Pixel[] {
    return [0, 1, 2, 3].map((i) => [this.xs[i], this.ys[i]]);
  }

  /** Restores corners that the quad had earlier. */
  restore(corners: readonly Pixel[]): void {
    corners.forEach(([x, y], i) => ([this.xs[i], this.ys[i]] = [x, y]));
    this.remap();
  }

  /** The quad's middle and size, in steps of two pixels, as one number. A blob that is traced again mostly keeps it. */
  get key(): number {
    const { xs, ys } = this;
    const middle =
      ((ys[0] + ys[1] + ys[2] + ys[3]) >> 3) * this.picture.width + ((xs[0] + xs[1] + xs[2] + xs[3]) >> 3);
    return middle * 64 + ((this.sidePx >> 1) & 63);
  }

  get sidePx(): number {
    const { xs, ys } = this;
    return Math.sqrt(((xs[2] - xs[0]) * (ys[3] - ys[1]) - (xs[3] - xs[1]) * (ys[2] - ys[0])) / 2);
  }

  /** Takes a blob's outermost points for corners, which a ragged outline hardly moves. False if it is no quad. */
  span(ends: Int32Array, length: number): boolean {
    const { xs, ys } = this;
    const middle = (length >> 3) << 2;
    const [midX, midY] = [(ends[middle] + ends[middle + 2]) / 2, (ends[1] + ends[length - 1]) / 2];
    this.place(0, ends, farthestFrom(ends, length, midX, midY));
    this.place(2, ends, farthestFrom(ends, length, xs[0], ys[0]));
    // Each corner is the farthest point from the diagonal through its neighbours.
    for (const i of PLACING_ORDER) {
      const [before, after] = [(i + 3) & 3, (i + 1) & 3];
      this.place(i, ends, farthestAlong(ends, length, ys[after] - ys[before], xs[before] - xs[after]));
    }
    let [shortest, longest] = [Infinity, 0];
    for (let i = 0; i < 4; i++) {
      const [outX, outY] = [ys[(i + 1) & 3] - ys[i], xs[i] - xs[(i + 1) & 3]];
      const side = Math.sqrt(outX * outX + outY * outY);
      const at = farthestAlong(ends, length, outX, outY);
      const bulge = ((ends[at] - xs[i]) * outX + (ends[at + 1] - ys[i]) * outY) / side;
      if (!(bulge < MOST_BULGE_PX + MOST_BULGE * side)) return false;
      shortest = Math.min(shortest, side);
      longest = Math.max(longest, side);
    }
    if (shortest < Math.max(LEAST_SIDE_PX - 1, LEAST_SIDE_SHARE * longest)) return false;
    const growth = (2 * INSET_PX) / this.sidePx;
    const [x, y] = [(xs[0] + xs[1] + xs[2] + xs[3]) / 4, (ys[0] + ys[1] + ys[2] + ys[3]) / 4];
    for (let i = 0; i < 4; i++) {
      xs[i] += growth * (xs[i] - x);
      ys[i] += growth * (ys[i] - y);
    }
    return this.remap();
  }

  /** Moves each side to where the picture steps up most, so that it no longer matters what was taken for dark. */
  snap(cells: number): boolean {
    const { xs, ys, lines } = this;
    for (let i = 0; i < 4; i++) {
      const [dx, dy] = [xs[(i + 1) & 3] - xs[i], ys[(i + 1) & 3] - ys[i]];
      const side = Math.sqrt(dx * dx + dy * dy);
      const stepPx = Math.max(0.7, side / cells / PROBE_STEPS);
      const [outX, outY] = [(stepPx * dy) / side, (-stepPx * dx) / side];
      for (let k = 0; k < PROBES.length; k++) {
        offsets[k] = this.edgeOffset(xs[i] + PROBES[k] * dx, ys[i] + PROBES[k] * dy, outX, outY);
      }
      const [near, far] = [middleOfThree(offsets, 0), middleOfThree(offsets, 3)];
      const [x, y] = [xs[i] + PROBES[1] * dx + near * outX, ys[i] + PROBES[1] * dy + near * outY];
      const lean = (far - near) / (PROBES[4] - PROBES[1]);
      lines[3 * i] = dy + lean * outY;
      lines[3 * i + 1] = -dx - lean * outX;
      lines[3 * i + 2] = lines[3 * i] * x + lines[3 * i + 1] * y;
    }
    for (let i = 0; i < 4; i++) {
      const [a, b] = [3 * ((i + 3) & 3), 3 * i];
      const determinant = lines[a] * lines[b + 1] - lines[a + 1] * lines[b];
      xs[i] = (lines[a + 2] * lines[b + 1] - lines[a + 1] * lines[b + 2]) / determinant;
      ys[i] = (lines[a] * lines[b + 2] - lines[a + 2] * lines[b]) / determinant;
    }
    return this.remap();
  }

  /** The grey level at a place in the quad, which is from (0, 0) to (1, 1). */
  greyAt(u: number, v: number): number {
    const { map } = this;
    const w = 1 / (map[6] * u + map[7] * v + 1);
    return greyAt(
      this.picture,
      (map[0] * u + map[1] * v + map[2]) * w,
      (map[3] * u + map[4] * v + map[5]) * w,
    );
  }

  private place(corner: number, ends: Int32Array, at: number): void {
    this.xs[corner] = ends[at];
    this.ys[corner] = ends[at + 1];
  }

  /** In steps outwards. Blur wears a blob's corners away, so it looks farther out than in. */
  private edgeOffset(x: number, y: number, outX: number, outY: number): number {
    let best = 0;
    let before = greyAt(this.picture, x - 3 * outX, y - 3 * outY);
    for (let step = 0; step < PROBE_STEPS; step++) {
      const grey = greyAt(this.picture, x + (step - 2) * outX, y + (step - 2) * outY);
      slopes[step] = (grey - before) * (grey + before);
      // A later step must be far higher: it may be the end of a shadow.
      if (slopes[step] > slopes[best] * (step === best + 1 ? 1 : 3)) best = step;
      before = grey;
    }
    const inner = best > 0 ? Math.max(0, slopes[best - 1]) : 0;
    const outer = best < PROBE_STEPS - 1 ? Math.max(0, slopes[best + 1]) : 0;
    return best - 2.5 + (outer - inner) / (inner + Math.abs(slopes[best]) + outer + 1);
  }

  /** False unless the corners are convex. */
  private remap(): boolean {
    const { xs, ys, map } = this;
    const [sumX, sumY] = [xs[0] - xs[1] + xs[2] - xs[3], ys[0] - ys[1] + ys[2] - ys[3]];
    const [ax, ay, bx, by] = [xs[1] - xs[2], ys[1] - ys[2], xs[3] - xs[2], ys[3] - ys[2]];
    const g = (map[6] = (sumX * by - sumY * bx) / (ax * by - ay * bx));
    const h = (map[7] = (ax * sumY - ay * sumX) / (ax * by - ay * bx));
    map[0] = xs[1] * (1 + g) - xs[0];
    map[1] = xs[3] * (1 + h) - xs[0];
    map[2] = xs[0];
    map[3] = ys[1] * (1 + g) - ys[0];
    map[4] = ys[3] * (1 + h) - ys[0];
    map[5] = ys[0];
    return g > -1 && h > -1 && g + h > -1 && g + h < Infinity;
  }
}

const middleOfThree = (values: Float64Array, at: number): number =>
  Math.max(
    Math.min(values[at], values[at + 1]),
    Math.min(Math.max(values[at], values[at + 1]), values[at + 2]),
  );

function farthestFrom(ends: Int32Array, length: number, x: number, y: number): number {
  let best = 0;
  for (let at = 0, most = -1; at < length; at += 2) {
    const squared = (ends[at] - x) * (ends[at] - x) + (ends[at + 1] - y) * (ends[at + 1] - y);
    if (squared <= most) continue;
    most = squared;
    best = at;
  }
  return best;
}

function farthestAlong(ends: Int32Array, length: number, x: number, y: number): number {
  let best = 0;
  // Only one end of each row can be the farthest point.
  for (let at = x > 0 ? 2 : 0, most = -Infinity; at < length; at += 4) {
    const along = ends[at] * x + ends[at + 1] * y;
    if (along <= most) continue;
    most = along;
    best = at;
  }
  return best;
}

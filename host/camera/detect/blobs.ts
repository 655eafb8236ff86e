// Finds what is darker than its surroundings. Each step is one pass over typed arrays, so that a patterned cloth
// costs little more than a bare table.
import type { Picture } from './picture.js';

/** The surroundings are three tiles each way: wider than a small marker's border, and narrower than a shadow. */
const TILE_PX = 4;
// Surroundings hold an edge if they vary by more than noise explains, and by more than wood grain does.
const EDGE_BY_NOISE = 4;
const EDGE_BY_LEVELS = 4;
const EDGE_BY_SHARE = 0.25;
/** A fine pattern passes for noise, and must not hide the markers that lie on it. */
const MOST_NOISE_LEVELS = 6;
/** A prime, so that the pixels sampled for noise do not line up in columns. */
const NOISE_EVERY = 211;
// Where dark ends, between the darkest pixel around and the lightest. A high limit keeps a blurred border whole.
// The low ones part it from a shadow, or from a dark table just beyond its margin.
const HIGH_LIMIT = 0.72;
const LOW_LIMITS = [0.32, 0.17];
/** A pixel is in a thin line if it has less than this many sixteenths of the grey level to both sides of it. */
const LINE_SIXTEENTHS = 14;

/** Takes the x and y of both ends of each row of a blob, in the first `length` places of an array that is used again. */
type BlobTaker = (ends: Int32Array, length: number) => void;

/** Finds each connected patch of dark pixels that is at least `leastPx` wide and high, once for each threshold. */
export function eachDarkBlob(picture: Picture, leastPx: number, take: BlobTaker): void {
  const tiles = tileRanges(picture);
  const leastEdge = EDGE_BY_NOISE * Math.min(noiseLevels(picture), MOST_NOISE_LEVELS) + EDGE_BY_LEVELS;
  const limits = new Uint8Array(tiles.darkest.length);
  const runs = runsFor(picture);
  const trace = (data: Uint8Array, share: number) => {
    setLimits(limits, tiles, leastEdge, share);
    runs.find(data, limits, tiles.across);
    runs.eachBlob(leastPx, take);
  };
  trace(picture.data, HIGH_LIMIT);
  const inked = withLinesInked(picture, tiles, limits);
  for (const share of LOW_LIMITS) trace(inked, share);
}

/**
 * Blur lifts a thin border in the sun to the level of paper in the shade, so no limit parts the two. But the border
 * is darker than what is on both sides of it, and a shadow is not. This makes such lines black, in the tiles too.
 */
function withLinesInked({ width, data }: Picture, { across, own }: Tiles, limits: Uint8Array): Uint8Array {
  const inked = data.slice();
  const flanks = (at: number, by: number) =>
    lesser(greater(data[at - 2 * by], data[at - 4 * by]), greater(data[at + 2 * by], data[at + 4 * by]));
  for (let tile = across + 1; tile < limits.length - across - 1; tile++) {
    const limit = limits[tile];
    if (limit === 0) continue;
    let row = (Math.floor(tile / across) * width + (tile % across)) * TILE_PX;
    let kept = -1;
    for (let y = 0; y < TILE_PX; y++, row += width) {
      for (let at = row; at < row + TILE_PX; at++) {
        const below = lesser(limit, (LINE_SIXTEENTHS * greater(flanks(at, 1), flanks(at, width))) >> 4);
        const keep = ~((data[at] - below) >> 31);
        inked[at] &= keep;
        kept &= keep;
      }
    }
    own[tile] &= kept;
  }
  return inked;
}

let lastRuns: Runs | undefined;

/** The buffers are reused, since they are large and a camera's frames are all of one size. */
function runsFor({ width, height }: Picture): Runs {
  if (lastRuns?.width !== width || lastRuns.height !== height) lastRuns = new Runs(width, height);
  return lastRuns;
}

type Tiles = ReturnType<typeof tileRanges>;

/** Each tile's own darkest pixel, and the darkest and lightest of its surroundings. */
function tileRanges({ width, height, data }: Picture) {
  const [across, down] = [Math.floor(width / TILE_PX), Math.floor(height / TILE_PX)];
  const [own, inverted] = [new Uint8Array(across * down), new Uint8Array(across * down)];
  for (let row = 0, tile = 0; row < down; row++) {
    for (let column = 0; column < across; column++, tile++) {
      let least = 255;
      let leastInverted = 255;
      for (let y = 0, at = (row * width + column) * TILE_PX; y < TILE_PX; y++, at += width) {
        // Every other pixel, as on a chessboard, is enough to meet any line.
        const a = data[at + (y & 1)];
        const b = data[at + (y & 1) + 2];
        least = lesser(least, lesser(a, b));
        leastInverted = lesser(leastInverted, 255 - greater(a, b));
      }
      own[tile] = least;
      inverted[tile] = leastInverted;
    }
  }
  const around = (levels: Uint8Array) => leastOfThree(leastOfThree(levels, 1), across);
  return { across, own, darkest: around(own), invertedLightest: around(inverted) };
}

/** Compares by the sign bit, since noise makes a branch unpredictable. */
const lesser = (a: number, b: number): number => b + ((a - b) & ((a - b) >> 31));
const greater = (a: number, b: number): number => a - ((a - b) & ((a - b) >> 31));

function leastOfThree(levels: Uint8Array, apart: number): Uint8Array {
  const least = levels.slice();
  for (let i = apart; i < levels.length - apart; i++) {
    least[i] = lesser(levels[i], lesser(levels[i - apart], levels[i + apart]));
  }
  return least;
}

/** For each tile, the level below which a pixel is dark, or 0 if none of its pixels is. */
function setLimits(limits: Uint8Array, tiles: Tiles, leastEdge: number, share: number): void {
  const { own, darkest, invertedLightest } = tiles;
  for (let i = 0; i < limits.length; i++) {
    const lightest = 255 - invertedLightest[i];
    const range = lightest - darkest[i];
    const limit = darkest[i] + share * range;
    limits[i] = range > leastEdge && range > EDGE_BY_SHARE * lightest && own[i] < limit ? limit : 0;
  }
}

/** Most neighbours differ by noise alone, and the median of their differences is about its standard deviation. */
function noiseLevels({ data }: Picture): number {
  const steps = new Uint8Array((data.length - 2) / NOISE_EVERY + 1);
  for (let i = 0; i < steps.length; i++) {
    steps[i] = Math.abs(data[i * NOISE_EVERY] - data[i * NOISE_EVERY + 1]);
  }
  return steps.sort()[steps.length >> 1];
}

/** The unbroken stretches of dark pixels in each row, joined into blobs where they touch (union-find). */
class Runs {
  /** Run i is from x = edges[2i] to just before edges[2i + 1]. */
  private readonly edges: Int32Array;
  private readonly firstOfRow: Int32Array;
  /** An earlier run of the same blob, or the run itself if it is the blob's first. */
  private readonly parent: Int32Array;
  private readonly next: Int32Array;
  private readonly rowOf: Int32Array;
  private readonly ends: Int32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    const most = height * (Math.ceil(width / 2) + 1);
    this.edges = new Int32Array(2 * most);
    [this.parent, this.next, this.rowOf] = [0, 1, 2].map(() => new Int32Array(most));
    this.firstOfRow = new Int32Array(Math.floor(height / TILE_PX) * TILE_PX + 1);
    this.ends = new Int32Array(4 * height);
  }

  find(data: Uint8Array, limits: Uint8Array, across: number): void {
    const { firstOfRow } = this;
    for (let y = 0; y < firstOfRow.length - 1; y++) {
      firstOfRow[y + 1] = this.scanRow(y, data, limits, across);
      this.joinRow(y);
    }
  }

  /** Returns the number of runs so far. */
  private scanRow(y: number, data: Uint8Array, limits: Uint8Array, across: number): number {
    const { edges, width } = this;
    const [row, tileRow] = [y * width, Math.floor(y / TILE_PX) * across];
    let count = 2 * this.firstOfRow[y];
    let wasDark = 0;
    for (let column = 0; column < across; column++) {
      const limit = limits[tileRow + column];
      if ((limit | wasDark) === 0) continue;
      for (let x = column * TILE_PX, end = x + TILE_PX; x < end; x++) {
        const isDark = (data[row + x] - limit) >>> 31;
        edges[count] = x;
        count += isDark ^ wasDark;
        wasDark = isDark;
      }
    }
    edges[count] = across * TILE_PX;
    return (count + wasDark) >> 1;
  }

  private joinRow(y: number): void {
    const { edges, parent, firstOfRow, rowOf } = this;
    const first = firstOfRow[y];
    let above = y > 0 ? firstOfRow[y - 1] : 0;
    for (let run = first, last = firstOfRow[y + 1]; run < last; run++) {
      let root = run;
      rowOf[run] = y;
      while (above < first && edges[2 * above + 1] <= edges[2 * run]) above++;
      for (let other = above; other < first && edges[2 * other] < edges[2 * run + 1]; other++) {
        let top = other;
        while (parent[top] !== top) top = parent[top] = parent[parent[top]];
        parent[Math.max(top, root)] = root = Math.min(top, root);
      }
      parent[run] = root;
    }
  }

  eachBlob(leastPx: number, take: BlobTaker): void {
    const { parent, next, firstOfRow } = this;
    const count = firstOfRow[firstOfRow.length - 1];
    for (let run = 0; run < count; run++) parent[run] = parent[parent[run]];
    next.fill(0, 0, count);
    // Backwards, so that each blob's list is in order, and whole when its first run is reached.
    for (let run = count - 1; run >= 0; run--) {
      const root = parent[run];
      if (root !== run) {
        next[run] = next[root];
        next[root] = run;
      } else if (next[run] !== 0) this.offer(run, leastPx, take);
    }
  }

  private offer(first: number, leastPx: number, take: BlobTaker): void {
    const { edges, next, rowOf, ends } = this;
    let length = 0;
    let left = edges[2 * first];
    let right = 0;
    let run = first;
    do {
      if (length === 0 || ends[length - 1] !== rowOf[run]) {
        ends[length] = edges[2 * run];
        ends[length + 1] = ends[length + 3] = rowOf[run];
        left = Math.min(left, ends[length]);
        length += 4;
      }
      ends[length - 2] = edges[2 * run + 1] - 1;
      right = Math.max(right, edges[2 * run + 1]);
      run = next[run];
    } while (run !== 0);
    if (length >= 4 * leastPx && right - left >= leastPx) take(ends, length);
  }
}

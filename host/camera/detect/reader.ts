import { DICTIONARIES, type DictionaryName } from '../../files/config/dictionaries.js';
import { codebook, type Match } from './codes.js';
import type { Quad } from './quad.js';

/** Where white begins, between the darkest cell and the lightest. Overexposure and blur move it up, and shadow down. */
const WHITE_FROM = [0.55, 0.75, 0.3];
/** Paper is at least this many times as light as ink beside it, in grey levels, even blurred or overexposed. */
const LEAST_PAPER_TO_INK = 1.15;

/** Reads the cells of quads, each at its centre. A cloth may hold thousands, so it allocates nothing for one. */
export class CellReader {
  private readonly cells: number;
  private readonly book;
  /** The cells, row by row. */
  private readonly greys: Float64Array;
  private readonly bits: Uint8Array;
  private darkest = 0.5;
  private lightest = 0.5;

  constructor(dictionary: DictionaryName) {
    this.cells = DICTIONARIES[dictionary].cells;
    this.book = codebook(dictionary);
    this.greys = new Float64Array(this.cells ** 2);
    this.bits = new Uint8Array((this.cells - 2) ** 2);
  }

  /** A quick look: is there a dark border, with something lighter both outside and inside it? */
  isPromising(quad: Quad): boolean {
    const half = 0.5 / this.cells;
    let border = 0;
    for (let i = 0; i < 4; i++) {
      const at = i & 1 ? half : 1 - half;
      const beyond = i & 1 ? -1.5 * half : 1 + 1.5 * half;
      const ink = i & 2 ? quad.greyAt(at, 0.5) : quad.greyAt(0.5, at);
      if ((i & 2 ? quad.greyAt(beyond, 0.5) : quad.greyAt(0.5, beyond)) < ink) return false;
      border += ink / 4;
    }
    for (let i = 0; i < 16; i++) {
      if (quad.greyAt(0.26 + 0.16 * (i & 3), 0.26 + 0.16 * (i >> 2)) > LEAST_PAPER_TO_INK * border)
        return true;
    }
    return false;
  }

  /** The code that a plain reading gives, with at most one wrong cell. */
  readQuickly(quad: Quad): Match | undefined {
    this.sample(quad);
    return this.book.nearest(this.bitsAbove(WHITE_FROM[0]), 1);
  }

  /** The code that fits best under any of several thresholds for white. */
  readThoroughly(quad: Quad): Match | undefined {
    this.sample(quad);
    let best: Match | undefined;
    for (const bits of [...WHITE_FROM.map((share) => () => this.bitsAbove(share)), () => this.localBits()]) {
      best = this.book.nearest(bits(), best && best.wrongCells - 1) ?? best;
    }
    return best?.wrongCells !== 0 && this.capAtPaper(quad)
      ? (this.book.nearest(this.bitsAbove(WHITE_FROM[0]), best && best.wrongCells - 1) ?? best)
      : best;
  }

  /** Beside an LED that shines through, plain paper is dark. So cells are cut to the margin's grey, if any is above it. */
  private capAtPaper(quad: Quad): boolean {
    const [near, far] = [-0.5 / this.cells, 1 + 0.5 / this.cells];
    const paper = Math.min(
      Math.max(quad.greyAt(near, 0.5), quad.greyAt(far, 0.5)),
      Math.max(quad.greyAt(0.5, near), quad.greyAt(0.5, far)),
    );
    if (this.lightest < LEAST_PAPER_TO_INK * paper) return false;
    this.greys.forEach((grey, i) => (this.greys[i] = Math.min(grey, paper)));
    this.lightest = paper;
    return true;
  }

  private sample(quad: Quad): void {
    const { cells, greys } = this;
    let darkest = 255;
    let lightest = 0;
    for (let y = 0, i = 0; y < cells; y++) {
      for (let x = 0; x < cells; x++, i++) {
        const grey = (greys[i] = quad.greyAt((x + 0.5) / cells, (y + 0.5) / cells));
        if (grey < darkest) darkest = grey;
        if (grey > lightest) lightest = grey;
      }
    }
    this.darkest = darkest;
    this.lightest = lightest;
  }

  private bitsAbove(share: number): Uint8Array {
    const { cells, greys, bits, darkest, lightest } = this;
    const limit = darkest + share * (lightest - darkest);
    for (let y = 1, k = 0; y < cells - 1; y++) {
      for (let i = y * cells + 1; i < (y + 1) * cells - 1; i++, k++) {
        const around = (greys[i - 1] + greys[i + 1] + greys[i - cells] + greys[i + cells]) / 4;
        // Sharpened, since a small cell takes on its neighbours' colour.
        bits[k] = Number(1.5 * greys[i] - around / 2 > limit);
      }
    }
    return bits;
  }

  /** Under a shadow's edge no one level parts white from black, so each cell is held against those around it. */
  private localBits(): Uint8Array {
    const { cells, greys, bits, darkest, lightest } = this;
    for (let y = 1, k = 0; y < cells - 1; y++) {
      for (let i = y * cells + 1; i < (y + 1) * cells - 1; i++, k++) {
        let [least, most] = [255, 0];
        for (let row = i - cells; row <= i + cells; row += cells) {
          least = Math.min(least, greys[row - 1], greys[row], greys[row + 1]);
          most = Math.max(most, greys[row - 1], greys[row], greys[row + 1]);
        }
        // A shadow scales levels, so the middle is the geometric one.
        const isMixed = most * most * darkest > least * least * lightest * 0.8;
        bits[k] = greys[i] * greys[i] > (isMixed ? least * most : darkest * lightest) ? 1 : 0;
      }
    }
    return bits;
  }
}

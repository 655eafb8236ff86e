import aruco from 'js-aruco2';
import 'js-aruco2/src/dictionaries/aruco_4x4_1000.js';
import 'js-aruco2/src/dictionaries/aruco_5x5_1000.js';
import 'js-aruco2/src/dictionaries/aruco_6x6_1000.js';
import 'js-aruco2/src/dictionaries/aruco_7x7_1000.js';
import 'js-aruco2/src/dictionaries/aruco_default_opencv.js';
import { DICTIONARIES, type DictionaryName } from '../../files/config/dictionaries.js';

/** Up to one cell in this many may be misread. That only proposes an id, which the fit checks. */
const CELLS_A_MISREADING = 7;

export interface Match {
  readonly id: number;
  /** Which corner of the reading, clockwise from its top left, is the marker's own top left. */
  readonly turns: number;
  readonly wrongCells: number;
}

/** One of OpenCV's dictionaries, in all four rotations. */
class Codebook {
  /** Each code is a string of 0 and 1, row by row. */
  readonly codes: string[];
  /** Each rotation of each code, cut into parts. */
  private readonly parts: Int32Array;
  /** With fewer wrong cells than parts, some part is right. So codes are listed by each of their parts. */
  private readonly byPart: number[][][];
  private readonly wanted: Int32Array;

  constructor(name: DictionaryName) {
    const { codes, size, cells } = DICTIONARIES[name];
    const { nBits, codeList } = aruco.AR.DICTIONARIES[codes];
    aruco.AR.DICTIONARIES[name] = { nBits, tau: 1, codeList: codeList.slice(0, size) };
    this.codes = new aruco.AR.Dictionary(name).codeList;
    const count = Math.floor(nBits / CELLS_A_MISREADING) + 1;
    this.wanted = new Int32Array(count);
    this.parts = new Int32Array(4 * size * count);
    this.byPart = Array.from({ length: count }, () =>
      Array.from({ length: 1 << CELLS_A_MISREADING }, () => []),
    );
    const side = cells - 2;
    this.codes.forEach((code, id) => {
      let bits = Uint8Array.from(code, Number);
      for (let entry = 4 * id; entry < 4 * id + 4; entry++) {
        this.parts.set(this.cut(bits), entry * count);
        this.wanted.forEach((part, k) => this.byPart[k][part].push(entry));
        bits = bits.map((_, i, old) => old[(side - 1 - (i % side)) * side + Math.floor(i / side)]);
      }
    });
  }

  /** The code nearest to a reading of the cells inside the border, if any is near. */
  nearest(bits: Uint8Array, mostWrong = Infinity): Match | undefined {
    const { parts, byPart } = this;
    const wanted = this.cut(bits);
    const count = wanted.length;
    let [best, fewest] = [-1, Math.min(count, mostWrong + 1)];
    for (let k = 0; k < fewest; k++) {
      for (const entry of byPart[k][wanted[k]]) {
        let wrong = 0;
        for (let j = 0; j < count; j++) wrong += ONES[parts[entry * count + j] ^ wanted[j]];
        if (wrong < fewest) [best, fewest] = [entry, wrong];
      }
    }
    return best < 0 ? undefined : { id: best >> 2, turns: best & 3, wrongCells: fewest };
  }

  /** Whether another code, or another turn of this one, differs from it only in these cells inside the border. */
  hasRival(id: number, unseen: Uint8Array): boolean {
    const { parts } = this;
    const free = this.cut(unseen);
    const count = free.length;
    const agrees = (entry: number) =>
      free.every((mask, k) => ((parts[entry * count + k] ^ parts[4 * id * count + k]) & ~mask) === 0);
    for (let entry = 0; entry < parts.length / count; entry++)
      if (entry !== 4 * id && agrees(entry)) return true;
    return false;
  }

  private cut(bits: Uint8Array): Int32Array {
    const { wanted } = this;
    for (let k = 0; k < wanted.length; k++) {
      let part = 0;
      for (let i = k; i < bits.length; i += wanted.length) part = 2 * part + bits[i];
      wanted[k] = part;
    }
    return wanted;
  }
}

const ONES = Uint8Array.from(
  { length: 1 << CELLS_A_MISREADING },
  (_, i) => i.toString(2).split('1').length - 1,
);

const made = new Map<DictionaryName, Codebook>();

export function codebook(name: DictionaryName): Codebook {
  if (!made.has(name)) made.set(name, new Codebook(name));
  return made.get(name)!;
}

/** A marker's cells from the top left, border included: 1 is white. */
export function markerCells(name: DictionaryName, id: number): number[][] {
  const bits = DICTIONARIES[name].cells - 2;
  const code = codebook(name).codes[id];
  const isData = (index: number) => index >= 0 && index < bits;
  const indices = Array.from({ length: bits + 2 }, (_, i) => i - 1);
  return indices.map((y) => indices.map((x) => (isData(x) && isData(y) ? Number(code[y * bits + x]) : 0)));
}

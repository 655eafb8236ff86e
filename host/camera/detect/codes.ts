import aruco, { type Detector } from 'js-aruco2';
import 'js-aruco2/src/dictionaries/aruco_4x4_1000.js';
import 'js-aruco2/src/dictionaries/aruco_5x5_1000.js';
import 'js-aruco2/src/dictionaries/aruco_6x6_1000.js';
import 'js-aruco2/src/dictionaries/aruco_7x7_1000.js';
import 'js-aruco2/src/dictionaries/aruco_default_opencv.js';
import { DICTIONARIES, type DictionaryName } from '../../files/config/dictionaries.js';

/** js-aruco2's detector for one of OpenCV's dictionaries, twice. */
interface Readers {
  /** Only looks a code up, which is quick, and is enough for most. */
  readonly exact: Detector;
  /** Searches for a code with up to one cell in nine wrong. That only proposes an id, which the fit checks. */
  readonly tolerant: Detector;
}

const made = new Map<DictionaryName, Readers>();

export function readersFor(name: DictionaryName): Readers {
  let readers = made.get(name);
  if (!readers) {
    const { codes, size } = DICTIONARIES[name];
    const { nBits, codeList } = aruco.AR.DICTIONARIES[codes];
    aruco.AR.DICTIONARIES[name] = {
      nBits,
      tau: Math.floor(nBits / 9) + 1,
      codeList: codeList.slice(0, size),
    };
    const reader = () => new aruco.AR.Detector({ dictionaryName: name });
    readers = { exact: reader(), tolerant: reader() };
    readers.exact.dictionary.codeList = [];
    made.set(name, readers);
  }
  return readers;
}

/** A marker's cells from the top left, border included: 1 is white. */
export function markerCells(name: DictionaryName, id: number): number[][] {
  const bits = DICTIONARIES[name].cells - 2;
  const code = readersFor(name).tolerant.dictionary.codeList[id];
  const isData = (index: number) => index >= 0 && index < bits;
  const indices = Array.from({ length: bits + 2 }, (_, i) => i - 1);
  return indices.map((y) => indices.map((x) => (isData(x) && isData(y) ? Number(code[y * bits + x]) : 0)));
}

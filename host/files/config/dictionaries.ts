interface Family {
  /** js-aruco2's name for the list of codes. OpenCV's smaller dictionaries are the start of the largest. */
  readonly codes: string;
  readonly size: number;
  /** Cells along a side, the black border included. */
  readonly cells: number;
}

const family = (codes: string, size: number, bits: number): Family => ({ codes, size, cells: bits + 2 });

/** OpenCV's predefined ArUco dictionaries, by its names for them. */
export const DICTIONARIES = {
  DICT_4X4_50: family('ARUCO_4X4_1000', 50, 4),
  DICT_4X4_100: family('ARUCO_4X4_1000', 100, 4),
  DICT_4X4_250: family('ARUCO_4X4_1000', 250, 4),
  DICT_4X4_1000: family('ARUCO_4X4_1000', 1000, 4),
  DICT_5X5_50: family('ARUCO_5X5_1000', 50, 5),
  DICT_5X5_100: family('ARUCO_5X5_1000', 100, 5),
  DICT_5X5_250: family('ARUCO_5X5_1000', 250, 5),
  DICT_5X5_1000: family('ARUCO_5X5_1000', 1000, 5),
  DICT_6X6_50: family('ARUCO_6X6_1000', 50, 6),
  DICT_6X6_100: family('ARUCO_6X6_1000', 100, 6),
  DICT_6X6_250: family('ARUCO_6X6_1000', 250, 6),
  DICT_6X6_1000: family('ARUCO_6X6_1000', 1000, 6),
  DICT_7X7_50: family('ARUCO_7X7_1000', 50, 7),
  DICT_7X7_100: family('ARUCO_7X7_1000', 100, 7),
  DICT_7X7_250: family('ARUCO_7X7_1000', 250, 7),
  DICT_7X7_1000: family('ARUCO_7X7_1000', 1000, 7),
  DICT_ARUCO_ORIGINAL: family('ARUCO_DEFAULT_OPENCV', 1024, 5),
  DICT_ARUCO_MIP_36h12: family('ARUCO_MIP_36h12', 250, 6),
};

export type DictionaryName = keyof typeof DICTIONARIES;

export const DICTIONARY_NAMES = Object.keys(DICTIONARIES) as DictionaryName[];

/** The largest dictionary of each family, which holds every marker of the others. */
export const LARGEST_DICTIONARIES = DICTIONARY_NAMES.filter(
  (name, i, names) =>
    !names.slice(i + 1).some((later) => DICTIONARIES[later].codes === DICTIONARIES[name].codes),
);

export const DEFAULT_DICTIONARY: DictionaryName = 'DICT_6X6_250';

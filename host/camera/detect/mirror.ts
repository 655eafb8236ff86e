import { CORNERS } from '../corners.js';
import type { CameraSetup } from '../setup.js';
import { detectMarkers, type Marker } from './detect.js';
import { mirrored, type Picture } from './picture.js';

export const IS_MIRRORED =
  "The picture is mirrored. Turn mirroring off in the camera's settings, or in the program that took it.";

/**
 * Whether the picture reads better mirrored than it did as it is, which gave `markers`. Some codes are codes in a
 * mirror too, and in DICT_ARUCO_ORIGINAL all are, so the ids that the set-up expects settle a tie.
 */
export function isMirrored(
  picture: Picture,
  markers: readonly Marker[],
  { dictionary, robots }: Pick<CameraSetup, 'dictionary' | 'robots'>,
): boolean {
  const ids = new Set([...CORNERS.keys(), ...robots.map(({ markerId }) => markerId)]);
  const expected = (found: readonly Marker[]) => found.filter(({ id }) => ids.has(id)).length;
  const others = detectMarkers(mirrored(picture), dictionary);
  const gain = expected(others) - expected(markers);
  return gain > 1 || (gain >= 0 && others.length > markers.length);
}

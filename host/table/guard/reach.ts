// How far two wheels can carry a body towards something, whichever way each of them turns. A body goes only along its
// axis, and turning it by an angle uses up that angle times half its track. `offRad`, from 0 to a quarter turn, is the
// angle between the axis and the direction in question.

/** An upper bound on the progress in that direction, if neither wheel rolls further than `rolledMm`. */
export function reachMm(rolledMm: number, offRad: number, halfTrackMm: number): number {
  // Sideways progress is greatest if half of the distance goes into turning.
  const sidewaysMm = rolledMm ** 2 / (4 * halfTrackMm);
  return Math.min(rolledMm, rolledMm * Math.cos(offRad) + sidewaysMm * Math.sin(offRad));
}

/** How far a wheel must roll at least, for the body to get `gapMm` in that direction. */
export function rollToCloseMm(gapMm: number, offRad: number, halfTrackMm: number): number {
  if (gapMm <= 0) return 0;
  // The quickest way turns first, and stops turning where a further degree saves no more driving than it costs.
  const sine = (Math.sqrt(gapMm ** 2 + 4 * halfTrackMm ** 2) - gapMm) / (2 * halfTrackMm);
  const leftRad = Math.min(offRad, Math.asin(sine));
  return halfTrackMm * (offRad - leftRad) + gapMm / Math.cos(leftRad);
}

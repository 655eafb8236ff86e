import type { Configuration, Point, Spectrum } from './types.js';

export function samePoint(p: Point, q: Point): boolean {
  return p[0] === q[0] && p[1] === q[1];
}

export function distance2(p: readonly number[], q: readonly number[]): number {
  return (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2;
}

/** Between points or poses. Unlike `Math.hypot`, a square root rounds alike in every engine. */
export const distance = (p: readonly number[], q: readonly number[]): number => Math.sqrt(distance2(p, q));

/** The greatest squared distance between two of the points. */
export function widest2(points: readonly Point[]): number {
  let most = 0;
  for (let i = 1; i < points.length; i++) {
    for (let j = 0; j < i; j++) most = Math.max(most, distance2(points[i], points[j]));
  }
  return most;
}

export const pointKey = (p: Point): string => `${p[0]},${p[1]}`;

/**
 * The towers of a configuration, sorted by place so that their order tells no identity.
 * With `weak` multiplicity detection a height is 1, or 2 for "several".
 */
export function spectrumOf(configuration: Configuration, { weak = false } = {}): Spectrum {
  const towers: { at: Point; height: number }[] = [];
  for (const at of [...configuration].sort((p, q) => p[0] - q[0] || p[1] - q[1])) {
    const last = towers.at(-1);
    if (!last || !samePoint(last.at, at)) towers.push({ at, height: 1 });
    else last.height = weak ? 2 : last.height + 1;
  }
  return towers;
}

/** Exactly two towers of equal height: no robogram gathers from there under every fair demon. */
export function isBivalent(spectrum: Spectrum): boolean {
  return spectrum.length === 2 && spectrum[0].height === spectrum[1].height;
}

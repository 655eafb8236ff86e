import type { Configuration, Point, Spectrum } from './types.js';

export function samePoint(p: Point, q: Point): boolean {
  return p[0] === q[0] && p[1] === q[1];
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

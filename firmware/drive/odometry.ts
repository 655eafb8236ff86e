import type { Correction } from '../../shared/wire/drive.js';
import { fullSpeedMmPerS, halfTrackMm } from './wheels.js';

// The pose by the wheels alone. Corrections never touch it, so a lost or repeated one does no harm.
export let xMm = 0;
export let yMm = 0;
export let headingRad = 0;

/** How far the faster wheel has rolled since the route began. */
let rolledMm = 0;
let latest: Correction = [0, 0, 0, 0];

/** Adds what the wheels have turned, in seconds at full speed. */
export function advance(turned: number[]): void {
  const leftMm = turned[0] * fullSpeedMmPerS[0];
  const rightMm = turned[1] * fullSpeedMmPerS[1];
  const forwardMm = (leftMm + rightMm) / 2;
  const halfTurnRad = (rightMm - leftMm) / halfTrackMm / 4;
  const midRad = headingRad + halfTurnRad;
  xMm += forwardMm * Math.cos(midRad);
  yMm += forwardMm * Math.sin(midRad);
  headingRad = midRad + halfTurnRad;
  rolledMm += Math.max(leftMm, -leftMm, rightMm, -rightMm);
}

export function resetRolled(): void {
  rolledMm = 0;
}

/** How much further the host lets a wheel roll. */
export function allowedMm(): number {
  return latest[3] - rolledMm;
}

export function correct(correction: Correction): void {
  latest = correction;
}

/** The pose on the table. */
export function tablePose(): number[] {
  const by = latest;
  const a = Math.cos(by[2]);
  const b = Math.sin(by[2]);
  return [by[0] + a * xMm - b * yMm, by[1] + b * xMm + a * yMm, by[2] + headingRad];
}

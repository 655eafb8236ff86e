// What the board knows of its wheels. As variables these take half the blocks of the settings' object.
import { type DriveSettings, TICK_MS } from '../../shared/wire/drive.js';

export let pins: number[];
export let enable: number[];
export let halfTrackMm: number;
/** How far a wheel may roll in a tick. */
export let strideMm: number;
export let fullSpeedMmPerS: number[];
export let deadBand: number[];

export function configureWheels(settings: DriveSettings): void {
  pins = settings.pins;
  enable = settings.enable;
  halfTrackMm = settings.trackMm / 2;
  strideMm = (settings.topSpeedMmPerS * TICK_MS) / 1000;
  fullSpeedMmPerS = settings.fullSpeedMmPerS;
  deadBand = settings.deadBand;
}

import type { Spin } from '../../shared/wire/drive.js';

/** The motors' outputs, from -1 to 1: left, then right. */
export type Outputs = readonly number[];

/** Two motors of one kind. */
export interface Motors {
  start(): void;
  set(left: number, right: number): void;
  /** At boot and at every rest, whether or not they were running. The caller then drives every pin low. */
  stop(): void;
  /** How far each wheel has turned since the last call, in seconds at full speed. */
  turned(): number[];
  /** The outputs for the next tick of a spin that has had `ticks`, or nothing once it is done. */
  spin(spin: Spin, ticks: number): Outputs | undefined;
}

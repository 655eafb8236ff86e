import { Show } from '../fleet/show.js';
import type { ExecutionOptions } from '../model/execution.js';
import type { Change, FleetEvent } from '../model/fleet.js';
import type { CameraMount } from './protocol.js';

/** A fleet that is not yet open, with all that a run on it needs. */
export interface Rig extends Pick<ExecutionOptions, 'fleet' | 'departures' | 'robogram'> {
  readonly camera?: CameraMount;
  /** Paces a simulation's time against the wall's. */
  setSpeed?(speed: number): void;
}

/** A rig that stays open from one run to the next, so that its robots can be arranged in between. */
export class Venue {
  readonly show: Show;

  /** `listener` hears what happens outside a gathering. Each run puts in its own. */
  constructor(
    readonly rig: Rig,
    public listener: (event: FleetEvent | Change) => void,
  ) {
    this.show = new Show(rig.fleet, (event) => this.listener(event), rig.departures?.robogram !== undefined);
  }

  close(): Promise<void> {
    // Halting takes a simulation's time too, which nobody wants to sit through.
    this.rig.setSpeed?.(Infinity);
    return this.rig.fleet.close();
  }
}

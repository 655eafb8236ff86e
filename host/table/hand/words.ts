import type { CarryEvent, FleetEvent } from '../../model/fleet.js';

type Spot = readonly [xMm: number, yMm: number, ...rest: number[]];

/** Such as "210 mm right and 90 mm up", as the screen shows the table: x to the right, and y up. */
export function wayInWords(from: Spot, to: Spot): string {
  const leg = (axis: 0 | 1, less: string, more: string) => {
    const mm = Math.round(to[axis] - from[axis]);
    return mm === 0 ? [] : [`${Math.abs(mm)} mm ${mm < 0 ? less : more}`];
  };
  return [...leg(0, 'left', 'right'), ...leg(1, 'down', 'up')].join(' and ');
}

/** What a person is asked to do, as a sentence. */
export function carryInWords({ fromMm, toMm, until }: CarryEvent, name: string): string {
  const way = wayInWords(fromMm, toMm);
  const place = `(${toMm.map(Math.round).join(', ')}) mm`;
  const task = way ? `Carry ${name} ${way}, to ${place}` : `Put ${name} at ${place}`;
  return `${task}${until === 'pressed' ? ', and press its button' : ''}.`;
}

export const carriedInWords = (
  { outcome }: Extract<FleetEvent, { type: 'carried' }>,
  name: string,
): string => (outcome === 'arrived' ? `${name} has arrived.` : `${name} need not be carried there any more.`);

// Bits for LED3, LED2 and LED1, which on Puck.js are blue, green and red.
export const OFF = 0;
export const STAYING = 1;
export const MOVING = 2;

/** A supplement may have put a display in their place. */
const leds = global.LEDS || (typeof LED3 === 'undefined' ? [LED2, LED1] : [LED3, LED2, LED1]);

/** Blue, or both LEDs on a board that has only two. */
export const LOOKING = leds.length + 1;

/** Long enough to see, and short enough to spare a coin cell. */
const SHOW_MS = 1000;

let offTimer = 0;

export function show(light: number): void {
  digitalWrite(leds, light);
  if (offTimer) clearTimeout(offTimer);
  offTimer = light && setTimeout(show, SHOW_MS, OFF);
}

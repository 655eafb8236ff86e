/** A pose that comes later than this stays fresh for as long as if it had not. */
export const USUAL_DELAY_MS = 100;
/** How long after its capture a pose may come, and still steer a robot within its margin. */
export const MOST_LATE_MS = 550;
/** The longest hidden lag that can be told from a stalled robot. */
export const LONGEST_LAG_MS = 2100;

/** How late a tracker's poses are. */
export interface Lateness {
  /** From a frame's timestamp to its arrival. */
  readonly delayMs: number;
  /** From its capture to its timestamp. Undefined until it is known, and while it is too long to steer by. */
  readonly lagMs?: number;
}

export const REMEDY =
  'Lower the resolution, light the table better, close other programs, or use a wired camera.';

export const roughly = (value: number) => 10 * Math.round(value / 10);

/** Names a lateness that is beyond MOST_LATE_MS, and what to do about it. */
export function tooLate({ delayMs, lagMs }: Lateness): string {
  const parts = lagMs
    ? `: their timestamps show ${roughly(delayMs)} ms and hide ${roughly(lagMs)} ms`
    : ', as their timestamps show';
  return (
    `The tracker's poses come about ${roughly(delayMs) + roughly(lagMs ?? 0)} ms late${parts}. ` +
    `Robots can be steered with a delay of up to ${MOST_LATE_MS} ms. ${REMEDY}`
  );
}

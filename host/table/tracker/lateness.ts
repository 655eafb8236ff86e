/** A tracker's usual delay. Any further delay does not count towards a pose going stale. */
export const USUAL_DELAY_MS = 100;
/** How long after its capture a pose may come, and still steer a robot within its margin. */
export const MOST_LATE_MS = 550;
/** The longest hidden lag that can be told from a stalled robot. */
export const LONGEST_LAG_MS = 2100;

/** How late a tracker's poses are. */
export interface Lateness {
  /** From a frame's timestamp to its arrival. */
  readonly delayMs: number;
  /** From a frame's capture to its timestamp. Undefined until it is known, and while it is too long to steer by. */
  readonly lagMs?: number;
}

export const REMEDY =
  'Lower the resolution, light the table better, close other programs, or use a wired camera.';

export const roughly = (value: number) => 10 * Math.round(value / 10);

/** The message for poses that come later than MOST_LATE_MS. */
export function tooLate({ delayMs, lagMs }: Lateness): string {
  const parts = lagMs
    ? `: their timestamps show ${roughly(delayMs)} ms and hide ${roughly(lagMs)} ms`
    : ', as their timestamps show';
  return (
    `The tracker's poses come about ${roughly(delayMs) + roughly(lagMs ?? 0)} ms late${parts}. ` +
    `Robots can be steered with a delay of up to ${MOST_LATE_MS} ms. ${REMEDY}`
  );
}

/** How fast the offset may grow. The boards' RC oscillators drift by at most half of this. */
const DRIFT = 0.001;

/** Relates a board's time to the host's, by the reports that were least delayed on their way. */
export class BoardTime {
  /** The host's time less the board's, plus the least delay. */
  #offsetMs = 0;
  #heardAtMs = -Infinity;

  /** Takes in the time on a report that arrived at `nowMs`, and gives it unwrapped. */
  hear(wrappedMs: number, nowMs: number): number {
    const silentMs = nowMs - this.#heardAtMs;
    this.#heardAtMs = nowMs;
    const expectedMs = Math.round(nowMs - this.#offsetMs);
    // The time comes modulo 2^16 ms, and the nearest such is right unless the clocks have drifted 32 s apart.
    const boardMs = expectedMs + (((wrappedMs - expectedMs) << 16) >> 16);
    this.#offsetMs = Math.min(this.#offsetMs + DRIFT * silentMs, nowMs - boardMs);
    return boardMs;
  }

  toBoardMs(hostMs: number): number {
    return hostMs - this.#offsetMs;
  }
}

/** Real time, but no deadline passes unless the test hurries it. So a busy computer fails no test. */
export function patientClock() {
  const SHORTEST_DEADLINE_MS = 3000;
  const timers = new Set();
  let skippedMs = 0;
  const nowMs = () => performance.now() + skippedMs;
  return {
    nowMs,
    drive: (work) => work,
    after(delayMs, callback) {
      const timer = { dueMs: nowMs() + delayMs, fire: () => timers.delete(timer) && callback() };
      timers.add(timer);
      if (delayMs < SHORTEST_DEADLINE_MS) setTimeout(timer.fire, delayMs);
      return () => timers.delete(timer);
    },
    /** Runs time fast until `work` settles. */
    hurry(work) {
      const ticker = setInterval(() => {
        skippedMs += 500;
        for (const timer of [...timers]) if (timer.dueMs <= nowMs()) timer.fire();
      }, 5);
      return work.finally(() => clearInterval(ticker));
    },
  };
}

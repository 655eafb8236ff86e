import { onTestFinished, vi } from 'vitest';
import { openBleRadio } from '../../../host/radio/ble/radio.js';
import { startBluez } from './bluez.js';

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

export function useEnv(env) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** The real noble in this process, on a stand-in of its own. */
export async function radioOnBluez(options) {
  const bluez = await startBluez(options);
  useEnv(bluez.env);
  const clock = patientClock();
  const radio = await openBleRadio(clock);
  onTestFinished(() => clock.hurry(radio.close()));
  return { bluez, radio, clock };
}

import { namedDemon } from '../../../host/model/demons/named.js';
import { Execution } from '../../../host/model/execution.js';

export const layoutOf = (robots) => ({ robots, names: robots.map((_, i) => `r${i}`), cellMm: 1, notes: [] });

/** Runs a fleet to its end and closes it. `onEvent` is also given the execution. */
export async function play(fleet, { demon = 'random', seed = 1, onEvent = undefined, ...options } = {}) {
  const events = [];
  const execution = new Execution({
    ...options,
    fleet,
    seed,
    demon: namedDemon(demon, { seed }),
    onEvent(event) {
      events.push(event);
      onEvent?.(event, execution);
    },
  });
  try {
    await execution.open();
    const end = await execution.run();
    const ofType = (type) => events.filter((event) => event.type === type);
    // All that a round is, but for when it happened.
    const rounds = ofType('round').map((round) => ({ ...round, timeMs: undefined }));
    return { end, rounds, ofType };
  } finally {
    await fleet.close();
  }
}

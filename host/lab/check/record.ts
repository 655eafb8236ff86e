import { robogramFromSource } from '../../boards/compile/evaluate.js';
import { guarded } from '../../boards/robogram/guard.js';
import { RobogramError } from '../../model/consult.js';
import type { Robogram } from '../../model/types.js';
import { directFleet } from '../../simulator/direct.js';
import { scriptedDemon } from '../../model/demons/simple.js';
import type { RunEvent } from '../../model/events.js';
import { Execution } from '../../model/execution.js';
import type { Counterexample } from './findings.js';
import { runDepartures, type Subject } from './subject.js';

/** Plays a counterexample through the round loop, to get an ordinary trace. Returns the robogram's error, if any. */
export async function recordCounterexample(
  { start, rounds, theorem, detail, crashes, cycle }: Counterexample,
  subject: Subject,
  onEvent: (event: RunEvent) => void,
  robogram: Robogram = guarded(robogramFromSource(subject.source, subject)),
): Promise<string | undefined> {
  const execution = new Execution({
    fleet: directFleet({ robots: start, robogram }),
    // With a list of its own, even an empty one, no stops are drawn for a round.
    demon: scriptedDemon(rounds.map((choice) => ({ placed: [], ...choice }))),
    departures: runDepartures(subject, crashes),
    robogram,
    maxRounds: rounds.length,
    onEvent: (event) => onEvent(event.type === 'end' && cycle ? { ...event, cycle } : event),
  });
  const message = `A counterexample to ${theorem}: ${detail}.`;
  await execution.open();
  try {
    for (let round = 0; round < rounds.length; round++) await execution.step();
    execution.finish(execution.outcome, message);
  } catch (error) {
    // A robogram that gives no answer ends the run, and that is the counterexample.
    if (theorem !== 'answer' || !(error instanceof RobogramError)) throw error;
    execution.finish('failed', message);
    return error.message;
  }
}

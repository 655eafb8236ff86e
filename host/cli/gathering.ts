// What `run`, `demo` and `arrange` share: a fleet that Ctrl-C stops, and a run that is told on the terminal.
import type { TraceWriter } from '../files/trace/write.js';
import { explainDrop } from '../model/drop-causes.js';
import type { RunEvent } from '../model/events.js';
import { FleetSession } from '../run/fleet-session.js';
import type { RunPlan } from '../run/plan.js';
import { counted } from '../system/words.js';
import { carriedInWords, carryInWords } from '../table/hand/words.js';
import { COMMAND_ENV } from './env.js';
import { interruptible } from './interrupt.js';
import { Narrator } from './narrator.js';
import { note, print } from './output.js';

/** Tells what a person may have to act on, which even a run that is not told must not keep back. */
function noteRequest(event: RunEvent, names: readonly string[]): void {
  if (event.type === 'notice') note(event.text);
  if (event.type === 'carry') note(carryInWords(event, names[event.robot]));
  if (event.type === 'carried') note(carriedInWords(event, names[event.robot]));
}

/** Opens the plan's fleet for as long as `work` takes, and gives the closed session. */
export async function withSession(
  plan: RunPlan,
  work: (session: FleetSession) => Promise<unknown>,
): Promise<FleetSession> {
  const session = await FleetSession.open(plan, COMMAND_ENV);
  const { names } = session.fleet;
  session.listener = (event) => {
    noteRequest(event, names);
    if (event.type === 'disturbance') note(`${names[event.robot]} was disturbed: ${event.cause}`);
    if (event.type === 'dropped') {
      const { cause, nextStep } = explainDrop(event.cause, session.fleet.kind);
      note(`${names[event.robot]} is dropped: ${cause}. ${nextStep}`);
    }
    if (event.type === 'joined') note(`${names[event.robot]} is back.`);
  };
  plan.notes.forEach(note);
  await interruptible(
    () => session.stop(),
    () => work(session).finally(() => session.close()),
  );
  return session;
}

/** Plays one run to its end, records it, and tells it unless `json` is set. */
export async function gather(
  session: FleetSession,
  { trace, json, seed = session.plan.choices.seed }: { trace?: TraceWriter; json?: boolean; seed?: number },
): Promise<void> {
  const onEvent = (event: RunEvent) => {
    trace?.write(event);
    if (!json) narrator.tell(event);
    else noteRequest(event, session.fleet.names);
  };
  const execution = session.start({ choices: { ...session.plan.choices, seed }, onEvent });
  const narrator = new Narrator(session.summary, console.log);
  await execution.run().finally(() => trace?.close());
  const chip = !json && chipFigures(session);
  if (!chip) return;
  print(
    `On the chips, at worst: ${counted(chip.leastFreeStackBytes, 'byte')} of stack free, ` +
      `${counted(chip.peakBlocks, 'block')} in use, and ${chip.slowestAnswerMs.toLocaleString('en')} ms for an answer.`,
  );
}

/** The worst of all boards, if they are emulated. */
function chipFigures({ fleet }: FleetSession) {
  const chips = fleet.status().flatMap(({ chip }) => chip ?? []);
  if (chips.length === 0) return undefined;
  return {
    leastFreeStackBytes: Math.min(...chips.map((chip) => chip.leastFreeStackBytes)),
    peakBlocks: Math.max(...chips.map((chip) => chip.peakBlocks)),
    slowestAnswerMs: Math.round(Math.max(...chips.map((chip) => chip.slowestAnswerMs))),
  };
}

/** What `--json` says of the session's last run. */
export const resultOf = (session: FleetSession, trace?: TraceWriter) => ({
  ...session.summary.result,
  chip: chipFigures(session),
  trace: trace?.isStarted ? trace.path : null,
});

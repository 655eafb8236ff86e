import type { LoadedRobogram } from '../boards/compile/robogram.js';
import type { TraceWriter } from '../files/trace/write.js';
import type { Demon } from '../model/demon.js';
import type { RunEvent } from '../model/events.js';
import { Execution } from '../model/execution.js';
import type { Fleet } from '../model/fleet.js';
import { demonFrom, departuresFrom, type RunFlags } from './flags/run.js';
import { Narrator } from './narrator.js';
import { printable } from './output.js';
import { chipFigures, describeChip, Summary } from './summary.js';
import { nextTurn } from '../system/turns.js';

export const note = (text: string): void => console.error(printable(text));

/** A fleet with no radio never waits, so without a pause each round Ctrl-C would not be heard. */
function interruptibleDemon(demon: Demon): Demon {
  return { ...demon, activate: (scene) => nextTurn().then(() => demon.activate(scene)) };
}

/** One run as the flags describe it: told on the terminal, recorded, and summed up. */
export class Gathering {
  readonly execution: Execution;
  private readonly summary = new Summary();

  constructor(
    private readonly fleet: Fleet,
    flags: RunFlags,
    private readonly trace?: TraceWriter,
    robogram?: LoadedRobogram,
  ) {
    const narrator = flags.json ? undefined : new Narrator(console.log);
    const onOpening = (event: RunEvent): void => {
      if (event.type === 'notice') note(event.text);
    };
    this.execution = new Execution({
      fleet,
      departures: { ...departuresFrom(flags, fleet), robogram: robogram?.name },
      demon: interruptibleDemon(demonFrom(flags, fleet.names)),
      seed: flags.seed,
      robogram: robogram?.run,
      maxRounds: flags.maxRounds,
      onOpening,
      onEvent: (event) => {
        trace?.write(event);
        if (narrator) narrator.tell(event);
        else onOpening(event);
        this.summary.add(event);
        const chip = narrator && event.type === 'end' && chipFigures(fleet.status());
        if (chip) console.log(describeChip(chip));
      },
    });
  }

  get hasStarted(): boolean {
    return this.summary.hasStarted;
  }

  get missing(): string[] {
    return this.summary.missing;
  }

  get tracePath(): string | undefined {
    return this.trace?.isStarted ? this.trace.path : undefined;
  }

  /** What `run --json` prints. A run that has not ended was stopped. */
  get result(): object {
    const chip = chipFigures(this.fleet.status());
    return { ...this.summary.result(this.execution.finish()), chip, trace: this.tracePath ?? null };
  }

  run() {
    return this.execution.run().finally(() => this.trace?.close());
  }
}

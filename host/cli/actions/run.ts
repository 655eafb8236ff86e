import { setImmediate as nextTurn } from 'node:timers/promises';
import { openFleet } from '../../fleet/open.js';
import { loadLayout } from '../../files/layout/index.js';
import type { Demon } from '../../model/demon.js';
import type { RunEvent } from '../../model/events.js';
import { Execution } from '../../model/execution.js';
import { createTrace } from '../../files/trace/write.js';
import { fleetFrom, type FleetFlags } from '../flags/fleet.js';
import { interruptible } from '../interrupt.js';
import { Narrator } from '../narrator.js';
import { commandLine, printable, printJson } from '../output.js';
import {
  robogramFrom,
  demonFrom,
  departuresFrom,
  type DemonFlags,
  type DepartureFlags,
} from '../flags/run.js';
import { Summary } from '../summary.js';
import { spaceOf } from '../../fleet/description.js';

export interface RunFlags extends FleetFlags, DemonFlags, DepartureFlags {
  cellMm?: number;
  maxRounds?: number;
  robogram?: string;
  trace?: string | false;
  force?: boolean;
  json?: boolean;
}

export async function run(layoutName: string | undefined, flags: RunFlags): Promise<void> {
  const note = (text: string): void => console.error(printable(text));
  const description = fleetFrom(flags);
  const space = spaceOf(description);
  // Real boards bring their own starts.
  const hasLayout = layoutName !== undefined || description.kind !== 'ble';
  const layout = hasLayout ? loadLayout(layoutName, { cellMm: flags.cellMm, space }) : undefined;
  const trace = flags.trace === false ? undefined : createTrace(flags.trace, { force: flags.force });
  const robogram = await robogramFrom(flags.robogram);

  const fleet = await openFleet(description, {
    seed: flags.seed,
    layout,
    robogram: robogram?.run,
    robogramCode: robogram?.source,
  });
  try {
    layout?.notes.forEach(note);
    const departures = { ...departuresFrom(flags, fleet), robogram: robogram?.name };
    const narrator = flags.json ? undefined : new Narrator(console.log);
    const summary = new Summary();
    const onOpening = (event: RunEvent): void => {
      if (event.type === 'notice') note(event.text);
    };
    const execution = new Execution({
      fleet,
      demon: interruptibleDemon(demonFrom(flags, fleet.names)),
      seed: flags.seed,
      departures,
      robogram: robogram?.run,
      maxRounds: flags.maxRounds,
      onOpening,
      onEvent(event) {
        trace?.write(event);
        if (narrator) narrator.tell(event);
        else onOpening(event);
        summary.add(event);
      },
    });
    const end = await interruptible(
      () => execution.stop(),
      () => execution.run().finally(() => fleet.close()),
    );

    if (end.outcome !== 'gathered') process.exitCode = 1;
    const path = trace?.isStarted ? trace.path : undefined;
    if (flags.json) {
      printJson({ ...summary.result(end), trace: path ?? null });
    } else if (!summary.hasStarted) {
      note('Stopped before the fleet was ready.');
    } else if (path) {
      suggestNext(path, flags.robogram);
    }
  } finally {
    trace?.close();
    await fleet.close();
  }
}

/** A fleet with no radio never waits, so without a pause each round Ctrl-C would not be heard. */
function interruptibleDemon(demon: Demon): Demon {
  return { ...demon, activate: (scene) => nextTurn().then(() => demon.activate(scene)) };
}

function suggestNext(path: string, robogram?: string): void {
  const replay = commandLine('replay', path, ...(robogram ? ['--robogram', robogram] : []));
  console.log(printable(`Recorded in ${path}`));
  console.log(`\nCheck it again:       ${printable(replay)}`);
  console.log(`Watch in a browser:   ${commandLine('ui')}`);
}

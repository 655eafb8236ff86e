import { createTrace } from '../../files/trace/write.js';
import { openFleet } from '../../fleet/open.js';
import { layoutFor, constraintsFor } from '../../fleet/room.js';
import { fleetFrom } from '../flags/fleet.js';
import type { RunFlags } from '../flags/run.js';
import { Gathering, note } from '../gathering.js';
import { interruptible } from '../interrupt.js';
import { commandLine, printable, printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';
import { openShow, stage } from '../staging.js';

export async function run(layoutName: string | undefined, flags: RunFlags): Promise<void> {
  const { seed } = flags;
  const description = fleetFrom(flags);
  // Real bodies have to drive to a layout. Any other robots start in it.
  const isDriven =
    description.kind === 'ble' && (await constraintsFor(description, flags)).pitchMm !== undefined;
  const staged = isDriven && layoutName !== undefined && (await stage(description, [layoutName], flags));
  const layout = staged ? undefined : await layoutFor(description, layoutName, flags);
  const trace = flags.trace === false ? undefined : createTrace(flags.trace, { force: flags.force });
  const robogram = await robogramFrom(flags.robogram, { isForBoards: flags.fleet !== 'ideal' });

  const show = staged ? await openShow(description, staged, { seed, robogram }) : undefined;
  const fleet =
    show?.fleet ??
    (await openFleet(description, { seed, layout, robogram: robogram?.run, robogramCode: robogram?.source }));
  try {
    layout?.notes.forEach(note);
    const gathering = new Gathering(show?.gathering() ?? fleet, flags, trace, robogram);
    const play = async () => {
      if (show && staged) {
        await show.open();
        if (!flags.json) console.log(printable(`Arranging ${layoutName}...\n`));
        await show.arrange(staged.acts[0], seed);
      }
      if (!show?.isStopped) await gathering.run();
    };
    await interruptible(
      () => gathering.execution.stop(),
      () => play().finally(() => fleet.close()),
    );

    if (gathering.execution.end?.outcome !== 'gathered') process.exitCode = 1;
    if (flags.json) printJson(gathering.result);
    else if (!gathering.hasStarted) note('Stopped before the fleet was ready.');
    else if (gathering.tracePath) suggestNext(gathering.tracePath, flags.robogram);
  } finally {
    await fleet.close();
  }
}

function suggestNext(path: string, robogram?: string): void {
  const open = (command: string) =>
    printable(commandLine(command, path, ...(robogram ? ['--robogram', robogram] : [])));
  console.log(printable(`Recorded in ${path}`));
  console.log(`\nCheck it again:       ${open('replay')}`);
  console.log(`Watch in a browser:   ${open('ui')}`);
}

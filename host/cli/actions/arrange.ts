import type { Show } from '../../fleet/show.js';
import { SPACES } from '../../model/space.js';
import { spectrumOf } from '../../model/spectrum.js';
import { InputError } from '../../system/errors.js';
import { fleetFrom, type FleetFlags } from '../flags/fleet.js';
import type { LayoutFlags } from '../flags/layout.js';
import { note } from '../gathering.js';
import { interruptible } from '../interrupt.js';
import { printable, printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';
import { openShow, stage } from '../staging.js';

export interface ArrangeFlags extends FleetFlags, LayoutFlags {
  readonly from?: string;
  readonly json?: boolean;
}

export async function arrange(name: string, flags: ArrangeFlags): Promise<void> {
  const { from, seed } = flags;
  const description = fleetFrom(flags);
  if (from !== undefined && description.kind === 'ble')
    throw new InputError('--from is for simulated robots. Real ones start where they stand.');
  const staged = await stage(description, from === undefined ? [name] : [name, from], flags);
  const robogram = await robogramFrom(flags.robogram, { isForBoards: flags.fleet !== 'ideal' });
  const show = await openShow(description, staged, { seed, robogram, from: staged.acts[1] });
  const work = async () => {
    await show.open();
    return show.arrange(staged.acts[0], seed);
  };
  const timeMs = await interruptible(
    () => show.stop(),
    () => work().finally(() => show.fleet.close()),
  );
  if (timeMs !== undefined) return tell(show, name, timeMs, flags);
  process.exitCode = 1;
  if (flags.json) printJson({ outcome: 'stopped', layout: name });
  else note('Stopped before the robots were in place.');
}

function tell(
  { fleet, positions, present }: Show,
  layout: string,
  timeMs: number,
  flags: ArrangeFlags,
): void {
  const { names, cellMm, space } = fleet;
  const { phase, bivalent } = SPACES[space].analyse(spectrumOf(present.map((robot) => positions[robot])));
  if (flags.json) {
    const dropped = [...names.keys()].filter((robot) => !present.includes(robot));
    const setUp = { robots: names.length, fleet: fleet.kind, seed: flags.seed };
    return printJson({
      outcome: 'arranged',
      layout,
      phase,
      names,
      positions,
      cellMm,
      timeMs,
      dropped,
      ...setUp,
    });
  }
  const width = Math.max(...names.map((name) => name.length));
  for (const robot of present) {
    const mm = positions[robot].map((cells) => Number((cells * cellMm).toFixed(3)));
    console.log(printable(`${names[robot].padEnd(width)}  (${mm.join(', ')}) mm`));
  }
  const standing = bivalent ? 'It is bivalent' : `The phase is ${phase}`;
  console.log(`\nArranged in ${(timeMs / 1000).toFixed(1)} s. ${standing}.`);
}

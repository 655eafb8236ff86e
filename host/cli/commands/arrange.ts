import type { Command } from 'commander';
import { SPACES } from '../../model/space.js';
import { spectrumOf } from '../../model/spectrum.js';
import type { FleetSession } from '../../run/fleet-session.js';
import { planRun } from '../../run/plan.js';
import { COMMAND_ENV } from '../env.js';
import { addFleetOptions } from '../flags/fleet.js';
import { addLayoutOptions, LAYOUT_KINDS } from '../flags/layout.js';
import { seedNumber } from '../flags/parsers.js';
import { type SpecFlags, specFrom } from '../flags/run.js';
import { withSession } from '../gathering.js';
import { note, printable, printJson } from '../output.js';

interface ArrangeFlags extends SpecFlags {
  readonly from?: string;
  readonly json?: boolean;
}

async function arrange(name: string, flags: ArrangeFlags): Promise<void> {
  const plan = await planRun(
    { ...specFrom(flags), tour: { layouts: [name], from: flags.from } },
    COMMAND_ENV,
  );
  let timeMs: number | undefined;
  const session = await withSession(plan, async (session) => {
    timeMs = await session.arrange(plan.layouts[0].source, plan.choices.seed);
  });
  if (timeMs !== undefined) return tell(session, name, timeMs, flags);
  process.exitCode = 1;
  if (flags.json) printJson({ outcome: 'stopped', layout: name });
  else note('Stopped before the robots were in place.');
}

function tell(
  { fleet, positions, present }: FleetSession,
  layout: string,
  timeMs: number,
  flags: ArrangeFlags,
): void {
  const { names, cellMm, space } = fleet;
  const { phase, bivalent } = SPACES[space].analyse(spectrumOf(present.map((robot) => positions[robot])));
  if (flags.json) {
    const dropped = [...names.keys()].filter((robot) => !present.includes(robot));
    const facts = { layout, phase, names, positions, cellMm, timeMs, dropped, robots: names.length };
    return printJson({ outcome: 'arranged', ...facts, fleet: fleet.kind, seed: flags.seed });
  }
  const width = Math.max(...names.map((name) => name.length));
  for (const robot of present) {
    const mm = positions[robot].map((cells) => Number((cells * cellMm).toFixed(3)));
    console.log(printable(`${names[robot].padEnd(width)}  (${mm.join(', ')}) mm`));
  }
  const verdict = bivalent ? 'It is bivalent' : `The phase is ${phase}`;
  console.log(`\nArranged in ${(timeMs / 1000).toFixed(1)} s. ${verdict}.`);
}

export function register(program: Command): void {
  const command = program
    .command('arrange')
    .description('drive the robots from where they are to a layout')
    .argument('<layout>', LAYOUT_KINDS)
    .option('--from <layout>', 'where simulated robots start (default: random)')
    .option('--seed <n>', 'the same seed gives the same layout', seedNumber, 1)
    .option('--robogram <file>', 'expect your own robogram on the boards; two robots will then do')
    .option('--json', 'print one JSON object')
    .action(arrange);
  addFleetOptions(addLayoutOptions(command));
}

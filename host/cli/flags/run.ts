import { type Command, Option } from 'commander';
import { DEMON_NAMES } from '../../model/demons/named.js';
import { choicesIn, type RunChoices, type RunSpec } from '../../run/spec.js';
import { addFleetOptions, type FleetFlags, fleetFrom } from './fleet.js';
import { addLayoutOptions, type LayoutFlags } from './layout.js';
import { realNumber, seedNumber, wholeNumber } from './parsers.js';

/** The flags that describe a run. */
export interface SpecFlags extends FleetFlags, LayoutFlags, RunChoices {
  script?: string;
  byzantine?: string;
  crash?: string;
  minMove?: number;
  async?: boolean;
  midMove?: boolean;
  weakMultiplicity?: boolean;
  visibility?: number;
  robogram?: string;
}

export interface RunFlags extends SpecFlags {
  trace?: string | false;
  force?: boolean;
  json?: boolean;
  strict?: boolean;
}

/** Adds the flags that `run`, `demo` and `ui` share. `moreDemons` are those that only this command offers. */
export function addSpecOptions(command: Command, moreDemons: readonly string[] = []): void {
  addLayoutOptions(command).option('--max-rounds <n>', 'give up after this many rounds', wholeNumber(1, 1e9));
  command
    .optionsGroup('Demon:')
    .addOption(
      new Option('--demon <name>', 'who is activated (default: random)').choices([
        ...DEMON_NAMES,
        'script',
        ...moreDemons,
      ]),
    )
    .option('--script <file>', 'rounds for the script demon, one a line; they repeat')
    .option(
      '--fairness <rounds>',
      'random and adversary activate every robot within this',
      wholeNumber(1, 100),
    )
    .option('--seed <n>', 'the same seed gives the same run', seedNumber, 1);
  addFleetOptions(command)
    .optionsGroup("Outside the theorem's hypotheses:")
    .option('--byzantine <robots>', 'robots that the demon relocates at will, such as 0,3')
    .option('--crash <robots>', 'robots that stop for good, at once or from a round, such as 0,3@5')
    .option('--min-move <mm>', 'the demon may cut any move short after this distance', realNumber(1e-6, 1e9))
    .option('--async', 'look and move are separate activations')
    .option('--mid-move', 'as --async, and a robot can be seen anywhere on its way')
    .option('--weak-multiplicity', 'robots tell one from several, but cannot count a tower')
    .option('--visibility <mm>', 'a robot is sent only the towers this near', realNumber(1e-6, 1e9))
    .option(
      '--robogram <file>',
      'run your own robogram, from a .ts or .js file, or an example such as midpoint',
    );
}

/** Adds the flags of `run`, which `demo` takes too. */
export function addRunOptions(command: Command, traceHelp: string): void {
  command
    .option('--trace <file>', traceHelp)
    .option('--no-trace', 'record nothing')
    .option('--force', 'replace the trace if it exists')
    .option('--strict', 'exit 1 if any robot is missing at the end')
    .option('--json', 'print one JSON object');
  addSpecOptions(command);
}

export function specFrom(flags: SpecFlags): RunSpec {
  const { robots, cellMm, fit, script, robogram, async, midMove, weakMultiplicity } = flags;
  const words = (list?: string) => list?.split(',').map((word) => word.trim());
  const departures = {
    byzantine: words(flags.byzantine),
    crashes: words(flags.crash)?.map((word) => {
      const [, robot, round = '1'] = /^(.*?)(?:@([1-9]\d{0,8}))?$/s.exec(word)!;
      return [robot, Number(round)] as const;
    }),
    minMoveMm: flags.minMove,
    visibilityMm: flags.visibility,
    async,
    midMove,
    weakMultiplicity,
  };
  return {
    ...choicesIn(flags),
    fleet: fleetFrom(flags),
    robots,
    cellMm,
    fit,
    script,
    departures,
    robogram: robogram || undefined,
  };
}

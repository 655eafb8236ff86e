import { Option, type Command } from 'commander';
import { InputError } from '../../system/errors.js';
import type { Demon } from '../../model/demon.js';
import { DEMON_NAMES, namedDemon, type DemonName } from '../../model/demons/named.js';
import { scriptedDemon } from '../../model/demons/simple.js';
import type { Departures } from '../../model/events.js';
import type { Fleet } from '../../model/fleet.js';
import { loadScript } from './demon-script.js';
import { addFleetOptions, type FleetFlags } from './fleet.js';
import { addLayoutOptions, type LayoutFlags } from './layout.js';
import { realNumber, seedNumber, wholeNumber } from './parsers.js';
import { robotIndex } from '../../model/robot-names.js';

interface DemonFlags {
  demon?: DemonName | 'script';
  script?: string;
  fairness?: number;
  seed: number;
}

function addDemonOptions(command: Command): Command {
  return command
    .optionsGroup('Demon:')
    .addOption(
      new Option('--demon <name>', 'who is activated (default: random)').choices([...DEMON_NAMES, 'script']),
    )
    .option('--script <file>', 'rounds for the script demon, one a line; they repeat')
    .option(
      '--fairness <rounds>',
      'random and adversary activate every robot within this',
      wholeNumber(1, 100),
    )
    .option('--seed <n>', 'the same seed gives the same run', seedNumber, 1);
}

export function demonFrom({ demon, script, fairness, seed }: DemonFlags, names: readonly string[]): Demon {
  const name = demon ?? (script === undefined ? 'random' : 'script');
  if (fairness !== undefined && name !== 'random' && name !== 'adversary') {
    throw new InputError(
      `The ${name} demon has its own fairness bound. Drop --fairness, or use random or adversary.`,
    );
  }
  if (name !== 'script') {
    if (script !== undefined)
      throw new InputError(`--script does not go with --demon ${name}. Drop one of them.`);
    return namedDemon(name, { seed, fairnessRounds: fairness });
  }
  if (script === undefined) throw new InputError('The script demon needs its rounds. Add --script FILE.');
  return scriptedDemon(loadScript(script, names), { repeat: true });
}

export interface DepartureFlags {
  byzantine?: string;
  crash?: string;
  minMove?: number;
  async?: boolean;
  weakMultiplicity?: boolean;
  visibility?: number;
}

export function addDepartureOptions(command: Command): Command {
  return command
    .optionsGroup("Outside the theorem's hypotheses:")
    .option('--byzantine <robots>', 'robots that the demon relocates at will, such as 0,3')
    .option('--crash <robots>', 'robots that stop for good, at once or from a round, such as 0,3@5')
    .option('--min-move <mm>', 'the demon may cut any move short after this distance', realNumber(1e-6, 1e9))
    .option('--async', 'look and move are separate activations')
    .option('--weak-multiplicity', 'robots tell one from several, but cannot count a tower')
    .option('--visibility <mm>', 'a robot is sent only the towers this near', realNumber(1e-6, 1e9));
}

export function departuresFrom(
  flags: DepartureFlags,
  { names, cellMm }: Pick<Fleet, 'names' | 'cellMm'>,
): Departures {
  const words = (list: string | undefined) => list?.split(',').map((word) => word.trim());
  return {
    byzantine: words(flags.byzantine)?.map((word) => robotIndex(word, names, '--byzantine')),
    crashes: words(flags.crash)?.map((word) => {
      const [, robot, round = '1'] = /^(.*?)(?:@([1-9]\d{0,8}))?$/s.exec(word)!;
      return [robotIndex(robot, names, '--crash'), Number(round)];
    }),
    minMoveCells: flags.minMove && flags.minMove / cellMm,
    async: flags.async,
    weakMultiplicity: flags.weakMultiplicity,
    visibilityCells: flags.visibility && flags.visibility / cellMm,
  };
}

export interface RunFlags extends FleetFlags, LayoutFlags, DemonFlags, DepartureFlags {
  seed: number;
  maxRounds?: number;
  trace?: string | false;
  force?: boolean;
  json?: boolean;
}

/** The flags of `run`, which `demo` takes too. */
export function addRunOptions(command: Command, traceHelp: string): void {
  addLayoutOptions(command)
    .option('--max-rounds <n>', 'give up after this many rounds', wholeNumber(1, 1e9))
    .option('--trace <file>', traceHelp)
    .option('--no-trace', 'record nothing')
    .option('--force', 'replace the trace if it exists')
    .option('--json', 'print one JSON object');
  addDemonOptions(command);
  addFleetOptions(command);
  addDepartureOptions(command).option(
    '--robogram <file>',
    'run your own robogram, from a .ts or .js file, or an example such as midpoint',
  );
}

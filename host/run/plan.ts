// Decides once, before anything opens, what a spec comes to: its defaults, its refusals and its layouts.
import { fitIn } from '../files/layout/fit.js';
import type { LayoutConstraints } from '../files/layout/generate.js';
import { checkSize, type Layout, loadExample } from '../files/layout/index.js';
import type { Script } from '../files/script.js';
import { constraintsOf, onTableOf, withConfig } from '../fleet/constraints.js';
import { rehearsalStart } from '../fleet/rehearsal.js';
import type { FleetSpec } from '../fleet/spec.js';
import { InputError } from '../system/errors.js';
import type { Problem } from '../system/problem.js';
import type { RunEnv, RunRobogram } from './env.js';
import { checkedLayout, layoutOf, type LayoutSource, loadSource, spotsMmOf } from './layouts.js';
import { type Choices, choicesIn, type DeparturesSpec, type RunSpec, takesFairness } from './spec.js';

export interface NamedSource {
  readonly name: string;
  readonly source: LayoutSource;
}

export interface RunPlan {
  readonly fleet: FleetSpec;
  /** What a layout must fit, as far as is known before there is a fleet to ask. */
  readonly constraints: LayoutConstraints;
  /** Where the robots stand when the fleet opens. Absent for real ones that know it themselves. */
  readonly start?: Layout;
  /** The layouts that the robots are to be driven to. */
  readonly layouts: readonly NamedSource[];
  readonly choices: Choices;
  /** The file or the example that `start` came from. */
  readonly startName?: string;
  readonly script?: Script;
  readonly departures: DeparturesSpec;
  readonly robogram?: RunRobogram;
  /** What the user should know of the layouts, such as which robots rounding has merged. */
  readonly notes: readonly Problem[];
}

function choicesOf(spec: RunSpec): Choices {
  const { script, fairness, seed = 1, demon = script === undefined ? 'random' : 'script' } = spec;
  if (fairness !== undefined && !takesFairness(demon))
    throw new InputError({
      text: `The ${demon} demon has its own fairness bound.`,
      cause: 'fairness-unused',
    });
  if (demon !== 'script' && script !== undefined)
    throw new InputError({ text: `The ${demon} demon plays no script.`, cause: 'script-unused' });
  if (demon === 'script' && script === undefined)
    throw new InputError({ text: 'The script demon needs its rounds.', cause: 'no-script' });
  return { ...choicesIn(spec), demon, seed };
}

/** A config opens as a layout too, but its robots then get the usual bodies, which its user would not expect. */
function configNotes({ fleet, layout, tour }: RunSpec, env: RunEnv): Problem[] {
  const hasDrives = (path: string) => {
    try {
      return /\.jsonc?$/i.test(path) && env.findConfig?.(path)?.robots.some(({ wheels }) => wheels);
    } catch {
      return false; // It is only a layout.
    }
  };
  if (!('bodies' in fleet) || !fleet.bodies || fleet.configPath) return [];
  const paths = [layout, ...(tour?.layouts ?? []), tour?.from].filter((name) => typeof name === 'string');
  return paths
    .filter(hasDrives)
    .map((path) => ({ text: `Only the starts of ${path} are used.`, cause: 'config-as-layout' }));
}

async function planLayouts(spec: RunSpec, env: RunEnv, seed: number) {
  const configPath = 'configPath' in spec.fleet ? spec.fleet.configPath : undefined;
  const config = spec.fleet.kind === 'ble' || configPath ? env.findConfig!(configPath) : undefined;
  const fleet = withConfig(spec.fleet, config);
  const asked = { robots: spec.robots, cellMm: spec.cellMm, hasOwnRobogram: spec.robogram !== undefined };
  let constraints = await constraintsOf(fleet, config, asked);
  const options = { ...constraints, fit: spec.fit ? fitIn(constraints) : undefined };
  const nameOf = (layout = spec.layout) => (typeof layout === 'string' ? layout : undefined);
  // The bodies of a config stand where it says, whether they are real or rehearsed.
  const mustDrive = config !== undefined && constraints.pitchMm !== undefined;

  if (!spec.tour && !mustDrive) {
    if (spec.layout === undefined && fleet.kind === 'ble')
      return { fleet, constraints, layouts: [], notes: [] };
    const usual = () => (spec.robots === undefined ? loadExample(undefined, options) : 'random');
    const source = spec.layout === undefined ? usual() : loadSource(spec.layout, options, env.loadLayout);
    const start = layoutOf(source, constraints, seed);
    checkSize(start, spec.robots, nameOf());
    return { fleet, constraints, start, startName: nameOf(), layouts: [], notes: start.notes };
  }

  const { layouts: targets = spec.layout === undefined ? [] : [spec.layout], from } = spec.tour ?? {};
  if (from !== undefined && fleet.kind === 'ble')
    throw new InputError({ text: 'Real robots start where they stand.', cause: 'from-unused' });
  const all = [...targets, ...(from === undefined ? [] : [from])].map((layout) => ({
    name: nameOf(layout) ?? 'The layout',
    source: loadSource(layout, options, env.loadLayout),
  }));
  // A simulated fleet has as many robots as the first fixed layout, on a table that holds them all.
  const fixed = all.flatMap(({ source }) => (typeof source === 'string' ? [] : [source]));
  const sized = { ...constraints, robots: constraints.robots ?? fixed[0]?.robots.length };
  constraints = await constraintsOf(fleet, config, sized, fixed.flatMap(spotsMmOf));
  for (const { name, source } of all) checkedLayout(source, constraints, seed, name);
  // The start takes another seed than the first layout, which may be `random` too.
  const [startSeed, origin] = [~seed >>> 0, all[targets.length]?.source];
  const layouts = all.slice(0, targets.length);
  const planned = {
    fleet: onTableOf(fleet, constraints),
    constraints,
    layouts,
    notes: fixed.flatMap(({ notes }) => notes),
  };
  if (mustDrive && fleet.kind === 'ble') return planned;
  if (mustDrive && !origin) {
    const start = rehearsalStart(config, constraints, startSeed);
    return { ...planned, start, notes: [...start.notes, ...planned.notes] };
  }
  const start = layoutOf(origin ?? 'random', constraints, startSeed);
  const names = mustDrive ? config.robots.map(({ name }) => name) : (fixed[0]?.names ?? start.names);
  return { ...planned, start: { ...start, names } };
}

export async function planRun(spec: RunSpec, env: RunEnv): Promise<RunPlan> {
  const { script, robogram, departures = {}, fleet } = spec;
  const choices = choicesOf(spec);
  const planned = await planLayouts(spec, env, choices.seed);
  return {
    ...planned,
    notes: [...planned.notes, ...configNotes(spec, env)],
    choices,
    departures,
    script: script === undefined ? undefined : env.loadScript!(script),
    robogram:
      robogram === undefined
        ? undefined
        : await env.loadRobogram!(robogram, { isForBoards: fleet.kind !== 'ideal' }),
  };
}

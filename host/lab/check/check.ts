import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { checkDepartures } from '../../model/departures.js';
import type { Configuration, Phase, Robogram } from '../../model/types.js';
import { InputError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import { GRAPH_BYTES, gridSeconds, MOST_UNSETTLED, polygonSeconds, refuseIfTooLarge } from './cost.js';
import { compareStarts, type Counterexample, Findings } from './findings.js';
import { nearRegularPolygons } from './polygons.js';
import { Pool, type PoolOptions } from './pool.js';
import { countStarts, type Size } from './starts.js';
import type { GridPassResult } from './grid-pass.js';
import { type CheckDepartures, departs, departuresIn, type Subject } from './subject.js';

export interface CheckOptions extends Size, CheckDepartures, Pick<PoolOptions, 'patienceMs'> {
  /** The robogram to check, as `loadRobogram` gives it. By default the built gatherR2. */
  readonly robogram?: Pick<Subject, 'source' | 'name' | 'path'> & { readonly run?: Robogram };
  /** If set, a start is checked only if its robots form one group, linked by who sees whom. */
  readonly visibilityCells?: number;
  /** How many drawn frames each robot is asked in. */
  readonly frames?: number;
  /** How many near-regular polygons to add to the starts. */
  readonly polygons?: number;
  /** Seeds the frames and the polygons. */
  readonly seed?: number;
  /** By default one for each core. */
  readonly workers?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface CheckReport extends Size {
  readonly outcome: 'proved' | 'counterexample' | 'undecided';
  /** The ways in which the check left the theorem's hypotheses. Absent if it left none. */
  readonly departures?: CheckDepartures;
  /** Starts on the grid that are not bivalent, up to the robots' names and moving the table. */
  readonly configurations: number;
  /** How many of those starts differ even when x and y may be swapped. */
  readonly explored: number;
  readonly polygons: number;
  readonly frames: number;
  /** Activation subsets that were judged. Null with `departures`, where most need no judging one by one. */
  readonly activations: number | null;
  /** With `departures` the search stops at the shortest counterexample, so this is at most 1. */
  readonly violations: number;
  readonly violationsByTheorem: Readonly<Record<string, number>>;
  /** Empty with `departures`. */
  readonly phaseChanges: readonly (readonly [from: Phase, to: Phase])[];
  /** The most rounds with a move in any run. Null unless proved, or if an unfair demon can keep robots moving. */
  readonly mostMovingRounds: number | null;
  /** A shortest counterexample, unless there is a `limit`. */
  readonly counterexample?: Counterexample;
  /** Why something was left unexplored. */
  readonly limit?: string;
}

/** Less work than this does not pay for starting a thread. */
const LEAST_SECONDS_A_WORKER = 0.25;

/** Outside the hypotheses: the starts of the first graph, those of each later one, and how fast the waves grow. */
const [FIRST_GRAPH_STARTS, GRAPH_STARTS, WAVE_GROWTH] = [32, 256, 8];

type Graphs = (readonly Configuration[])[];

export function subjectOf(options: CheckOptions): Subject {
  const { robogram, visibilityCells, frames = 1, seed = 1 } = options;
  const source = robogram?.source ?? readFileSync(packagePath('dist', 'firmware', 'core.js'), 'utf8');
  return {
    source,
    name: robogram?.name,
    path: robogram?.path,
    visibilityCells,
    frames,
    seed,
    ...departuresIn(options),
  };
}

/**
 * The graphs of the second pass, in waves that the workers share. Outside the hypotheses one graph of all the starts
 * would not fit in memory. The smallest starts go first, and a counterexample from them bounds the later waves.
 */
function wavesOf(unsettled: Configuration[], polygons: Configuration[], isOutside: boolean): Graphs[] {
  // Polygons share few shapes, so each gets a graph of its own.
  const ofPolygons = polygons.map((start) => [start]);
  // Sorted, so that the result does not depend on which worker took which start.
  if (!isOutside) return [[unsettled.sort(), ...ofPolygons]].filter((wave) => wave.flat().length > 0);
  const starts = unsettled.sort(compareStarts).slice(0, MOST_UNSETTLED);
  const graphs: Graphs = [];
  while (starts.length > 0)
    graphs.push(starts.splice(0, graphs.length === 0 ? FIRST_GRAPH_STARTS : GRAPH_STARTS));
  graphs.push(...ofPolygons);
  const waves: Graphs[] = [];
  while (graphs.length > 0) waves.push(graphs.splice(0, WAVE_GROWTH ** waves.length));
  return waves;
}

/** Makes both passes: over every start on the grid, and then over the graphs of those that it did not settle. */
async function search(pool: Pool, options: CheckOptions, subject: Subject) {
  const { robots, polygons = 0, workers, onProgress } = options;
  const isOutside = departs(subject);
  const gridCost = gridSeconds(options, subject);
  // Outside the hypotheses the graphs may take longer than the grid, which is only known when they are reached.
  const graphsCost = polygons * polygonSeconds(robots, subject) + (isOutside ? gridCost : 0);
  const totalCost = gridCost + graphsCost;
  const passes = await pool.run<GridPassResult>(
    {},
    workers ?? Math.min(availableParallelism(), Math.ceil(gridCost / LEAST_SECONDS_A_WORKER)),
    (done) => onProgress?.((gridCost * done) / countStarts(options), totalCost),
  );
  const findings = new Findings(isOutside);
  for (const pass of passes) findings.add(pass.findings);

  const unsettled = passes.flatMap((pass) => pass.unsettled);
  const waves = wavesOf(unsettled, nearRegularPolygons(polygons, robots, subject.seed), isOutside);
  const threads = workers ?? Math.min(availableParallelism(), Math.ceil(totalmem() / 2 / GRAPH_BYTES));
  let graphsDone = 0;
  for (const graphs of waves) {
    if (findings.isFinal) break;
    const found = await pool.run<[number, Findings][]>(
      { graphs, mostRounds: isOutside ? findings.roundsToBeat : Infinity },
      Math.min(threads, graphs.length),
      (done) => onProgress?.(gridCost + ((graphsDone + done) / waves.flat().length) * graphsCost, totalCost),
    );
    for (const [, part] of found.flat().sort(([a], [b]) => a - b)) if (!findings.isFinal) findings.add(part);
    graphsDone += graphs.length;
  }
  if (unsettled.length > MOST_UNSETTLED && isOutside && !findings.isFinal)
    findings.limit = `over ${MOST_UNSETTLED.toLocaleString('en')} starts need a search of their own`;
  return { passes, findings };
}

/** Decides whether every fair schedule gathers these robots from every start on the grid that is not bivalent. */
export async function check(options: CheckOptions): Promise<CheckReport> {
  const { grid, robots, polygons = 0, patienceMs } = options;
  const [size, subject] = [{ grid, robots }, subjectOf(options)];
  if (robots < 3 && (!options.robogram || polygons > 0)) {
    throw new InputError(
      polygons > 0
        ? { text: 'Two robots make no polygon.', cause: 'polygons' }
        : { text: 'gatherR2 needs at least 3 robots.', cause: 'check-two-robots' },
    );
  }
  checkDepartures(subject, robots, 'grid');
  if (subject.visibilityCells! < 1)
    throw new InputError({ text: 'Robots that see less than one cell see nobody.', cause: 'short-sight' });
  const { mostCrashes = 0 } = subject;
  if (!Number.isInteger(mostCrashes) || mostCrashes < 0 || mostCrashes >= robots)
    throw new InputError(
      `Of ${robots} robots, from 0 to ${robots - 1} may crash. Leave at least one to gather.`,
    );
  refuseIfTooLarge(size, subject, polygons);
  const pool = new Pool({ size, subject, patienceMs, robogram: options.robogram?.run });
  const { passes, findings } = await search(pool, options, subject).finally(() => pool.close());

  const isOutside = departs(subject);
  const { counterexample, mostMovingRounds, limit } = findings;
  const violations = isOutside && counterexample ? { [counterexample.theorem]: 1 } : findings.violations;
  const outcome = counterexample ? 'counterexample' : limit ? 'undecided' : 'proved';
  const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);
  return {
    ...size,
    polygons,
    frames: subject.frames,
    outcome,
    ...(isOutside && { departures: departuresIn(subject) }),
    configurations: sum(passes.map((pass) => pass.configurations)),
    explored: sum(passes.map((pass) => pass.explored)),
    activations: isOutside ? null : findings.activations,
    violations: sum(Object.values(violations)),
    violationsByTheorem: violations,
    phaseChanges: findings.phaseChanges,
    mostMovingRounds: outcome === 'proved' && mostMovingRounds < Infinity ? mostMovingRounds : null,
    counterexample,
    limit,
  };
}

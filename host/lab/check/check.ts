import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { checkDepartures } from '../../model/departures.js';
import type { Phase, Robogram } from '../../model/types.js';
import { InputError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import { gridSeconds, polygonSeconds, refuseIfTooLarge } from './cost.js';
import type { Subject } from './round-checker.js';
import { type Counterexample, Findings } from './findings.js';
import { nearRegularPolygons } from './polygons.js';
import { inWorkers, type PoolOptions } from './pool.js';
import { countStarts, type Size } from './starts.js';
import type { GridPassResult } from './grid-pass.js';

export interface CheckOptions extends Size, Pick<PoolOptions, 'patienceMs'> {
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
  /** Starts on the grid that are not bivalent, up to the robots' names and moving the table. */
  readonly configurations: number;
  /** How many of those starts differ even when x and y may be swapped. */
  readonly explored: number;
  readonly polygons: number;
  readonly frames: number;
  /** Activation subsets that were judged. */
  readonly activations: number;
  readonly violations: number;
  readonly violationsByTheorem: Readonly<Record<string, number>>;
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

export function subjectOf({ robogram, visibilityCells, frames = 1, seed = 1 }: CheckOptions): Subject {
  const source = robogram?.source ?? readFileSync(packagePath('dist', 'firmware', 'core.js'), 'utf8');
  return { source, name: robogram?.name, path: robogram?.path, visibilityCells, frames, seed };
}

/** Decides whether every fair schedule gathers these robots from every start on the grid that is not bivalent. */
export async function check(options: CheckOptions): Promise<CheckReport> {
  const { grid, robots, polygons = 0, onProgress, patienceMs } = options;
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
  refuseIfTooLarge(size, subject.frames, polygons);
  const [gridCost, polygonCost] = [gridSeconds(size, subject.frames), polygonSeconds(robots, subject.frames)];
  const totalCost = gridCost + polygons * polygonCost;
  const pool = { size, subject, patienceMs, robogram: options.robogram?.run };
  const passes = await inWorkers<GridPassResult>({
    ...pool,
    workers:
      options.workers ?? Math.min(availableParallelism(), Math.ceil(gridCost / LEAST_SECONDS_A_WORKER)),
    onProgress: (done) => onProgress?.((gridCost * done) / countStarts(size), totalCost),
  });
  const findings = new Findings();
  for (const pass of passes) findings.add(pass.findings);

  // Sorted, so that the result does not depend on which worker took which start.
  const unsettled = passes.flatMap((pass) => pass.unsettled).sort();
  // Polygons share few shapes, so each gets a graph of its own.
  const graphs = [unsettled, ...nearRegularPolygons(polygons, robots, subject.seed).map((start) => [start])];
  if (graphs.flat().length > 0 && !findings.isFinal) {
    const [found] = await inWorkers<Findings>({
      ...pool,
      graphs,
      workers: 1,
      onProgress: (done) => onProgress?.(gridCost + done * polygonCost, totalCost),
    });
    findings.add(found);
  }

  const { counterexample, mostMovingRounds, limit } = findings;
  const outcome = counterexample ? 'counterexample' : limit ? 'undecided' : 'proved';
  const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);
  return {
    ...size,
    polygons,
    frames: subject.frames,
    outcome,
    configurations: sum(passes.map((pass) => pass.configurations)),
    explored: sum(passes.map((pass) => pass.explored)),
    activations: findings.activations,
    violations: sum(Object.values(findings.violations)),
    violationsByTheorem: findings.violations,
    phaseChanges: findings.phaseChanges,
    mostMovingRounds: outcome === 'proved' && mostMovingRounds < Infinity ? mostMovingRounds : null,
    counterexample,
    limit,
  };
}

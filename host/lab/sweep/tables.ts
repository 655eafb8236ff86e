import { stringify } from 'csv-stringify/sync';
import { monitorsFor } from '../../model/monitors.js';
import { mean, wilsonInterval } from '../../system/statistics.js';
import type { Cost } from './meter.js';
import type { Batch } from './sweep.js';

/** The paper's five, by the names of their monitors. */
const THEOREMS = [
  'round_simplify',
  'same_destination',
  'never_forbidden',
  'round_lt_config',
  'Gathering_in_R2',
] as const;

type Theorem = (typeof THEOREMS)[number];

export const NO_PROOF = 'Sampled schedules prove nothing: a rare one may still fail.';

/** One setting's results. A mean is null if no run counts towards it. */
export type Summary = ReturnType<typeof summarise>;

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

const meanOf = (costs: readonly Cost[], key: keyof Cost): number | null =>
  costs.length > 0 ? rounded(mean(costs.map((cost) => cost[key])), key === 'distanceMm' ? 1 : 2) : null;

/** For each theorem, how many of these runs broke it. Null for a lemma of gatherR2 under another robogram. */
function brokenIn({ isGatherR2 }: Batch, runs: Batch['runs']) {
  const watched = monitorsFor(isGatherR2, false).map(({ monitor }) => monitor.name);
  const count = (name: Theorem) => runs.filter(({ broken }) => broken.includes(name)).length;
  const entries = THEOREMS.map((name) => [`broke_${name}`, watched.includes(name) ? count(name) : null]);
  return Object.fromEntries(entries) as Record<`broke_${Theorem}`, number | null>;
}

export function summarise(batch: Batch) {
  const { robogram, faults, demon, robots, runs, spreadMm } = batch;
  const gathered = runs.filter(({ outcome }) => outcome === 'gathered');
  const near = runs.flatMap(({ toSpread }) => toSpread ?? []);
  const [successLow, successHigh] = wilsonInterval(gathered.length, runs.length).map((end) =>
    rounded(end, 4),
  );
  return {
    robogram,
    faults: faults.label,
    demon,
    robots,
    runs: runs.length,
    gathered: gathered.length,
    successRate: rounded(gathered.length / runs.length, 4),
    meanRounds: meanOf(gathered, 'rounds'),
    mostRounds: gathered.length > 0 ? Math.max(...gathered.map(({ rounds }) => rounds)) : null,
    meanDistanceMm: meanOf(gathered, 'distanceMm'),
    // The runs that were ended early, because the robots only converge or because nobody would move.
    converged: runs.filter(({ reason }) => reason === 'converged').length,
    stalled: runs.filter(({ reason }) => reason === 'stalled').length,
    successLow,
    successHigh,
    meanEpochs: meanOf(gathered, 'epochs'),
    // The runs that ended within the spread, whether they gathered or only converged.
    givenSpreadMm: spreadMm,
    withinSpread: near.length,
    meanRoundsToSpread: meanOf(near, 'rounds'),
    meanEpochsToSpread: meanOf(near, 'epochs'),
    meanDistanceToSpreadMm: meanOf(near, 'distanceMm'),
    ...brokenIn(batch, runs),
    caveat: NO_PROOF,
  };
}

export const brokenTheorems = (summaries: readonly Summary[]): Theorem[] =>
  THEOREMS.filter((name) => summaries.some((row) => row[`broke_${name}`]));

/** Whether some run came within the spread and did not gather, so that the means of those that did leave it out. */
export const hasConverging = (summaries: readonly Summary[]): boolean =>
  summaries.some(({ converged, withinSpread, gathered }) => converged > 0 || withinSpread > gathered);

/** A robogram's name and its errors are the user's text, and must not become formulas. */
const csv = (records: readonly object[]): string =>
  stringify([...records], { header: true, escape_formulas: true });

export const summaryCsv: (summaries: readonly Summary[]) => string = csv;

export function runsCsv(batches: readonly Batch[]): string {
  return csv(
    batches.flatMap((batch) =>
      batch.runs.map((run) => ({
        robogram: batch.robogram,
        faults: batch.faults.label,
        demon: batch.demon,
        robots: batch.robots,
        seed: run.seed,
        outcome: run.outcome,
        rounds: run.rounds,
        distanceMm: rounded(run.distanceMm, 1),
        message: run.message ?? '',
        start: JSON.stringify(run.start),
        reason: run.reason ?? '',
        spreadMm: run.spread === undefined ? '' : Number(run.spread.toPrecision(6)),
        epochs: run.epochs,
        roundsToSpread: run.toSpread?.rounds ?? '',
        epochsToSpread: run.toSpread?.epochs ?? '',
        distanceToSpreadMm: run.toSpread ? rounded(run.toSpread.distanceMm, 1) : '',
        ...brokenIn(batch, [run]),
      })),
    ),
  );
}

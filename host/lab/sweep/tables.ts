import { stringify } from 'csv-stringify/sync';
import type { Batch } from './sweep.js';
import { mean } from '../../system/statistics.js';

/** One setting's results. Rounds and distances are over the runs that gathered, and null if none did. */
export type Summary = ReturnType<typeof summarise>;

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

export function summarise({ faults, demon, robots, runs }: Batch, robogram: string) {
  const gathered = runs.filter(({ outcome }) => outcome === 'gathered');
  const rounds = gathered.map((run) => run.rounds);
  const some = gathered.length > 0;
  return {
    robogram,
    faults: faults.label,
    demon,
    robots,
    runs: runs.length,
    gathered: gathered.length,
    successRate: rounded(gathered.length / runs.length, 4),
    meanRounds: some ? rounded(mean(rounds), 2) : null,
    mostRounds: some ? Math.max(...rounds) : null,
    meanDistanceMm: some ? rounded(mean(gathered.map((run) => run.distanceMm)), 1) : null,
    // The runs that were ended early, because the robots only converge or because nobody would move.
    converged: runs.filter(({ reason }) => reason === 'converged').length,
    stalled: runs.filter(({ reason }) => reason === 'stalled').length,
  };
}

/** A robogram's name and its errors are the user's text, and must not become formulas. */
const csv = (records: readonly object[]): string =>
  stringify([...records], { header: true, escape_formulas: true });

export const summaryCsv: (summaries: readonly Summary[]) => string = csv;

export function runsCsv(batches: readonly Batch[], robogram: string): string {
  return csv(
    batches.flatMap(({ faults, demon, robots, runs }) =>
      runs.map(({ seed, outcome, rounds, distanceMm, message = '', start, reason = '', spread }) => ({
        robogram,
        faults: faults.label,
        demon,
        robots,
        seed,
        outcome,
        rounds,
        distanceMm: rounded(distanceMm, 1),
        message,
        start: JSON.stringify(start),
        reason,
        spreadMm: spread === undefined ? '' : Number(spread.toPrecision(6)),
      })),
    ),
  );
}

// The library's `check`. The checker starts threads, so it loads only when it is called.
import { gatherR2 } from '../../shared/gatherR2.js';
import { pathOf } from '../files/trace/replay-file.js';
import { createTrace } from '../files/trace/write.js';
import type { OwnRobogram } from '../model/types.js';
import { InputError } from '../system/errors.js';
import { checkOptions, FLAG, numberFrom, PATH, type Rules, SEED, wholeFrom } from './arguments.js';
import type { CheckOptions as CheckerOptions, CheckReport } from './check/check.js';
import { ROBOGRAM, withFixes, withSource } from './library.js';

export interface CheckOptions extends Omit<CheckerOptions, 'robogram' | 'patienceMs' | 'onProgress'> {
  /** One from `loadRobogram`. gatherR2 by default. */
  readonly robogram?: OwnRobogram;
  /** A new file to record the counterexample in, if there is one. */
  readonly trace?: string | URL;
  /** Whether `trace` may replace a file. */
  readonly force?: boolean;
}

export type CheckResult = CheckReport;

const OPTIONS: Record<keyof CheckOptions, Rules[string]> = {
  grid: wholeFrom(2, 10_000),
  robots: wholeFrom(2, 64),
  robogram: ROBOGRAM,
  visibilityCells: numberFrom(1, 32_767),
  async: FLAG,
  midMove: FLAG,
  mostCrashes: wholeFrom(0, 63),
  minMoveCells: numberFrom(1e-6, 1e9),
  weakMultiplicity: FLAG,
  polygons: wholeFrom(0, 20_000),
  frames: wholeFrom(1, 1000),
  seed: SEED,
  workers: wholeFrom(1, 256),
  trace: PATH,
  force: FLAG,
};

/** Decides whether every fair schedule gathers so many robots from every start on a small grid. */
export const check = (options: CheckOptions): Promise<CheckResult> => withFixes(run(options));

async function run(given: CheckOptions): Promise<CheckResult> {
  checkOptions('check', given, OPTIONS);
  if (!given.grid || !given.robots)
    throw new InputError('check needs the options "grid" and "robots", such as { grid: 4, robots: 3 }.');
  const trace = given.trace === undefined ? undefined : createTrace(pathOf(given.trace), given);
  const isOwn = given.robogram && given.robogram !== gatherR2;
  const robogram = isOwn ? withSource(given.robogram, 'check') : undefined;
  const options = { ...given, robogram };
  const [checker, { recordCounterexample }] = await Promise.all([
    import('./check/check.js'),
    import('./check/record.js'),
  ]);
  const report = await checker.check(options);
  try {
    if (trace && report.counterexample)
      await recordCounterexample(
        report.counterexample,
        checker.subjectOf(options),
        trace.write,
        robogram?.run,
      );
  } finally {
    trace?.close();
  }
  return report;
}

import { extname } from 'node:path';
import type { Command } from 'commander';
import { createTrace } from '../../files/trace/write.js';
import type { FleetSession } from '../../run/fleet-session.js';
import { planRun } from '../../run/plan.js';
import { phasesFor, tour, type TourStep } from '../../run/tour.js';
import { GatherbotError, messageOf } from '../../system/errors.js';
import { counted } from '../../system/words.js';
import { COMMAND_ENV } from '../env.js';
import { COMMAND_FIXES } from '../fixes.js';
import { LAYOUT_KINDS } from '../flags/layout.js';
import { wholeNumber } from '../flags/parsers.js';
import { addRunOptions, type RunFlags, specFrom } from '../flags/run.js';
import { gather, resultOf, withSession } from '../gathering.js';
import { note, noteLines, print, printJson } from '../output.js';

interface DemoFlags extends RunFlags {
  readonly repeat: number;
}

/** The trace of one of `count` gatherings. `--trace lesson.jsonl` gives lesson-01.jsonl and so on. */
function traceOf({ trace, force }: DemoFlags, index: number, count: number) {
  if (trace === false) return undefined;
  if (trace === undefined) return createTrace();
  const ending = extname(trace);
  const number = String(index + 1).padStart(String(count).length, '0');
  return createTrace(`${trace.slice(0, trace.length - ending.length)}-${number}${ending || '.jsonl'}`, {
    force,
  });
}

async function demo(given: readonly string[], flags: DemoFlags): Promise<void> {
  const say = (text: string) => flags.json || text.split('\n').forEach(print);
  const plan = await planRun({ ...specFrom(flags), tour: { layouts: given } }, COMMAND_ENV);
  const phases = given.length === 0 ? phasesFor(plan.constraints, plan.choices.seed) : undefined;
  const { layouts } = phases ?? plan;
  const count = layouts.length * flags.repeat;
  // No robot moves until every trace is known to have its name.
  for (let index = 0; flags.trace && index < count; index++) traceOf(flags, index, count);

  const gatherings: ReturnType<typeof resultOf>[] = [];
  const arrangements: { layout: string; timeMs: number }[] = [];
  const skipped: { layout: string; reason: string }[] = [];
  const skip = (layout: string, refusal: unknown) => {
    skipped.push({ layout, reason: messageOf(refusal, COMMAND_FIXES) });
    note(`Skipped. ${skipped.at(-1)!.reason}`);
  };
  const play = async (session: FleetSession, { index, name, seed, arrange }: TourStep) => {
    say(`${index > 0 ? '\n' : ''}=== ${index + 1} of ${count}: ${name} ===`);
    const timeMs = await arrange();
    if (typeof timeMs !== 'number') return timeMs && skip(name, timeMs);
    arrangements.push({ layout: name, timeMs });
    if (session.fleet.bodies) say(`Arranged in ${(timeMs / 1000).toFixed(1)} s.`);
    const trace = traceOf(flags, index, count);
    await gather(session, { trace, seed, json: flags.json }).finally(() =>
      gatherings.push(resultOf(session, trace)),
    );
    if (trace?.isStarted) say(`Recorded in ${trace.path}`);
  };

  let failure: string | undefined;
  const { isStopped } = await withSession(plan, async (session) => {
    for (const { name, refusal } of phases?.skipped ?? []) skip(name, refusal);
    try {
      await session.connect();
      const options = { firstSeed: plan.choices.seed, laps: flags.repeat, canSkip: phases !== undefined };
      for (const step of tour(session, layouts, options)) await play(session, step);
    } catch (error) {
      // What has been gathered is still told. Bad input and missing hardware are errors as in any command.
      if (!(error instanceof GatherbotError) || (error.exitCode !== 1 && gatherings.length === 0))
        throw error;
      failure = messageOf(error, COMMAND_FIXES);
    }
  });

  const gathered = gatherings.filter(({ outcome }) => outcome === 'gathered');
  const partial = gathered.filter(({ missing }) => missing.length > 0).length;
  const missing = [...new Set(gatherings.flatMap((gathering) => gathering.missing))];
  const isWhole = !failure && gathered.length === gatherings.length;
  const outcome = isStopped && !failure ? 'stopped' : isWhole ? 'gathered' : 'failed';
  if (outcome !== 'gathered' || (flags.strict && missing.length > 0)) process.exitCode = 1;
  const inPart = partial > 0 ? `, ${partial} of them only in part` : '';
  if (gatherings.length > 0)
    say(
      `\n${gathered.length.toLocaleString('en')} of ${counted(gatherings.length, 'run')} gathered${inPart}.`,
    );
  if (missing.length > 0) say(`Missing from a run or more: ${missing.join(', ')}.`);
  if (outcome === 'stopped') say('Stopped.');
  if (failure) noteLines(`gatherbot: ${failure}`);
  if (flags.json) printJson({ outcome, message: failure, gatherings, arrangements, skipped, missing });
}

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('arrange and gather layouts in turn, with a trace for each')
    .argument('[layouts...]', `each ${LAYOUT_KINDS} (default: every phase that the fleet can show)`)
    .option('--repeat <n>', 'go through them this many times', wholeNumber(1, 10_000), 1)
    .action(demo);
  addRunOptions(command, 'the name of the traces, which are numbered (default: new files in traces/)');
}

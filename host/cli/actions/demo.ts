import { extname } from 'node:path';
import { createTrace } from '../../files/trace/write.js';
import { type LayoutSource, seedOf, tourOf } from '../../fleet/show.js';
import { GatherbotError } from '../../system/errors.js';
import { counted } from '../../system/words.js';
import { fleetFrom } from '../flags/fleet.js';
import type { RunFlags } from '../flags/run.js';
import { Gathering, note } from '../gathering.js';
import { interruptible } from '../interrupt.js';
import { printable, printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';
import { openShow, stage } from '../staging.js';

export interface DemoFlags extends RunFlags {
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

export async function demo(given: readonly string[], flags: DemoFlags): Promise<void> {
  const say = (text: string) => flags.json || console.log(text.split('\n').map(printable).join('\n'));
  const description = fleetFrom(flags);
  const staged = await stage(description, given, flags);
  const tour = given.length === 0 ? tourOf(staged.constraints, flags.seed) : undefined;
  const names = tour?.phases ?? given;
  const acts: readonly LayoutSource[] = tour?.phases ?? staged.acts;
  const count = acts.length * flags.repeat;
  // No robot moves until every trace is known to have its name.
  for (let index = 0; flags.trace && index < count; index++) traceOf(flags, index, count);
  const robogram = await robogramFrom(flags.robogram, { isForBoards: flags.fleet !== 'ideal' });
  const show = await openShow(description, staged, { seed: flags.seed, robogram });

  const gatherings: object[] = [];
  const arrangements: { layout: string; timeMs: number }[] = [];
  const skipped = [...(tour?.skipped ?? [])];
  let gathered = 0;
  let partial = 0;
  const missing = new Set<string>();
  let current: Gathering | undefined;

  const play = async (index: number) => {
    const [layout, act, seed] = [
      names[index % acts.length],
      acts[index % acts.length],
      seedOf(flags.seed, index),
    ];
    current = new Gathering(show.gathering(), { ...flags, seed }, traceOf(flags, index, count), robogram);
    if (index === 0) await show.open();
    say(`${index > 0 ? '\n' : ''}=== ${index + 1} of ${count}: ${layout} ===`);
    const timeMs = await show.arrange(act, seed).catch((error) => {
      // The tour goes on with the phases that those who are left can form.
      const reason = tour && show.obstacleTo(act, seed);
      if (!reason) throw error;
      skipped.push({ layout, reason });
      note(`Skipped. ${reason}`);
    });
    if (timeMs === undefined) return;
    arrangements.push({ layout, timeMs });
    if (show.fleet.bodies) say(`Arranged in ${(timeMs / 1000).toFixed(1)} s.`);
    try {
      if ((await current.run()).outcome === 'gathered') {
        gathered++;
        if (current.missing.length > 0) partial++;
      }
    } finally {
      for (const name of current.missing) missing.add(name);
      gatherings.push(current.result);
    }
    if (current.tracePath) say(`Recorded in ${current.tracePath}`);
  };
  const playAll = async () => {
    for (const { reason } of skipped) note(`Skipped. ${reason}`);
    for (let index = 0; index < count && !show.isStopped; index++) await play(index);
  };

  let failure: GatherbotError | undefined;
  await interruptible(
    () => current?.execution.stop(),
    () => playAll().finally(() => show.fleet.close()),
  ).catch((error) => {
    // What has been gathered is still told. Bad input and missing hardware are errors as in any command.
    if (!(error instanceof GatherbotError) || (error.exitCode !== 1 && gatherings.length === 0)) throw error;
    failure = error;
  });

  const isWhole = !failure && gathered === gatherings.length;
  const outcome = show.isStopped && !failure ? 'stopped' : isWhole ? 'gathered' : 'failed';
  if (outcome !== 'gathered') process.exitCode = 1;
  const inPart = partial > 0 ? `, ${partial} of them only in part` : '';
  if (gatherings.length > 0)
    say(`\n${gathered.toLocaleString('en')} of ${counted(gatherings.length, 'run')} gathered${inPart}.`);
  if (missing.size > 0) say(`Missing from a run or more: ${[...missing].join(', ')}.`);
  if (outcome === 'stopped') say('Stopped.');
  if (failure) for (const line of `gatherbot: ${failure.message}`.split('\n')) note(line);
  if (flags.json)
    printJson({
      outcome,
      message: failure?.message,
      gatherings,
      arrangements,
      skipped,
      missing: [...missing],
    });
}

import type { Command } from 'commander';
import { createTrace } from '../../files/trace/write.js';
import { planRun } from '../../run/plan.js';
import { GatherbotError, messageOf } from '../../system/errors.js';
import { COMMAND_ENV } from '../env.js';
import { COMMAND_FIXES } from '../fixes.js';
import { LAYOUT_KINDS } from '../flags/layout.js';
import { addRunOptions, type RunFlags, specFrom } from '../flags/run.js';
import { gather, resultOf, withSession } from '../gathering.js';
import { commandLine, note, noteLines, optionWords, print, printJson } from '../output.js';

async function run(layout: string | undefined, flags: RunFlags): Promise<void> {
  const plan = await planRun({ ...specFrom(flags), layout }, COMMAND_ENV);
  const trace = flags.trace === false ? undefined : createTrace(flags.trace, { force: flags.force });
  let failure: string | undefined;
  const session = await withSession(plan, async (session) => {
    // Only real robots on wheels have a layout to drive to. Any others start in it.
    for (const { name, source } of plan.layouts) {
      await session.connect();
      if (!flags.json) [`Arranging ${name}...`, ''].forEach(print);
      await session.arrange(source, plan.choices.seed);
    }
    if (session.isStopped) return;
    await gather(session, { trace, json: flags.json }).catch((error: unknown) => {
      // A run that fails on its way still tells a script who is missing, and where the bodies are.
      const hasBegun = error instanceof GatherbotError && error.exitCode === 1 && session.summary.header;
      if (!flags.json || !hasBegun) throw error;
      failure = messageOf(error, COMMAND_FIXES);
    });
  });

  const result = resultOf(session, trace);
  if (failure || result.outcome !== 'gathered' || (flags.strict && result.missing.length > 0))
    process.exitCode = 1;
  if (failure) noteLines(`gatherbot: ${failure}`);
  if (flags.json) printJson(failure ? { ...result, outcome: 'error', error: failure } : result);
  else if (!session.summary.header) note('Stopped before the fleet was ready.');
  else if (result.trace) suggestNext(result.trace, flags.robogram);
}

function suggestNext(path: string, robogram?: string): void {
  const open = (command: string) => commandLine(command, path, ...optionWords({ robogram }));
  [
    `Recorded in ${path}`,
    '',
    `Check it again:       ${open('replay')}`,
    `Watch in a browser:   ${open('ui')}`,
  ].forEach(print);
}

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('gather a fleet, show the rounds and record a trace')
    .argument('[layout]', `${LAYOUT_KINDS} (default: ring)`)
    .action(run);
  addRunOptions(command, 'where to record the run (default: a new file in traces/)');
}

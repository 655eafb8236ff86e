import type { Command } from 'commander';
import { replayTrace } from '../../files/trace/replay-file.js';
import type { Replay } from '../../files/trace/replay.js';
import { counted } from '../../system/words.js';
import { printable, printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';

interface Flags {
  robogram?: string;
  strict?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('replay')
    .description("check recorded runs against today's core, the float reference and the monitors")
    .argument('<trace...>', 'one or more recorded runs')
    .option('--robogram <file>', 'recompute the answers with your own robogram')
    .option('--strict', 'fail unless each trace is whole and every answer was recomputed')
    .option('--json', 'print one JSON object')
    .action(replay);
}

async function replay(paths: string[], flags: Flags): Promise<void> {
  const robogram = (await robogramFrom(flags.robogram, { isForBoards: false }))?.run;
  const traces = [];
  for (const path of paths) {
    const result = await replayTrace(path, { robogram, strict: flags.strict });
    const { header, outcome, ...figures } = result;
    traces.push({
      path,
      outcome: outcome ?? null,
      cutOff: !outcome,
      departures: header.departures,
      ...figures,
    });
    if (!flags.json) for (const line of describe(path, result)) console.log(printable(line));
  }
  if (flags.json) printJson({ outcome: 'replayed', traces });
}

function describe(path: string, replay: Replay): string[] {
  const { header, rounds, outcome, recomputed, agreeWithReference, undecidable, violations } = replay;
  const ending = outcome ?? 'cut off, so replayed to its last whole round';
  const lines = [`${path}: no difference in ${counted(rounds, 'round')}; ${ending}.`];
  const robogram = header.departures?.robogram;
  if (robogram !== undefined && recomputed === 0) {
    lines.push(`  Its robogram, ${robogram}, was not run: pass --robogram FILE to recompute the answers.`);
  } else {
    const agreed = agreeWithReference > 0 ? `; the float reference agrees on ${agreeWithReference}` : '';
    const close = undecidable > 0 ? `; ${undecidable} too close for doubles to decide` : '';
    lines.push(`  ${counted(recomputed, 'answer')} recomputed${agreed}${close}.`);
  }
  if (header.departures) {
    const failed = [...new Set(violations.map((violation) => violation.theorem))].join(', ');
    lines.push(`  The run is outside the theorem's hypotheses${failed ? `, and breaks ${failed}` : ''}.`);
  }
  if (replay.cycle) {
    const { from, to } = replay.cycle;
    const span = from === to ? `round ${to}` : `rounds ${from} to ${to}`;
    lines.push(`  It marks ${span} as a cycle, which a fair demon can repeat for ever.`);
  }
  return lines;
}

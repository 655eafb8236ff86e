import { statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import type { Command } from 'commander';
import { figureOf } from '../../export/figure.js';
import { openTrace } from '../../export/open-trace.js';
import { positionsOf } from '../../export/positions.js';
import { MAX_TRACE_BYTES, type Recording } from '../../export/recording.js';
import { standalonePage } from '../../export/standalone.js';
import { InputError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { readBytes } from '../../system/text.js';
import { printable, printJson } from '../output.js';

const FORMATS = {
  html: (recording: Recording, trace: string) => standalonePage(recording, basename(trace)),
  svg: figureOf,
  gif: async (recording: Recording) => (await import('../../export/gif.js')).gifOf(recording),
  csv: positionsOf,
};
type Format = keyof typeof FORMATS;

interface Exported {
  readonly out: string;
  readonly format: Format;
  readonly rounds: number;
  /** Why replay does not confirm the trace. A picture says so too. */
  readonly doubt?: string;
}

function isSameFile(path: string, other: string): boolean {
  try {
    const [a, b] = [statSync(path, { bigint: true }), statSync(other, { bigint: true })];
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false; // Reading or writing names the problem.
  }
}

/** Writes a trace in the format that the name of `out` says. */
export async function exportTrace(trace: string, out: string, force = false): Promise<Exported> {
  const extension = extname(out)
    .toLowerCase()
    .replace(/^\.htm$/, '.html');
  const format = (Object.keys(FORMATS) as Format[]).find((known) => extension === `.${known}`);
  if (!format)
    throw new InputError(`Cannot tell what ${out} should be. End its name in .gif, .csv, .html or .svg.`);
  if (isSameFile(trace, out)) throw new InputError(`${out} is the trace itself. Choose another name.`);
  const use = format === 'csv' ? 'table' : 'picture';
  const recording = await openTrace(readBytes(trace, MAX_TRACE_BYTES), trace, undefined, use);
  saveFile(out, await FORMATS[format](recording, trace), { force });
  return { out, format, rounds: recording.snapshots.length - 1, doubt: recording.doubt };
}

export function register(program: Command): void {
  program
    .command('export')
    .description('turn a trace into a page that works offline, a figure, an animation or a table')
    .argument('<trace>', 'a recorded run')
    .requiredOption(
      '--out <file>',
      'FILE.html for the page, .svg for the figure, .gif for the animation, .csv for positions',
    )
    .option('--force', 'replace the file if it exists')
    .option('--json', 'print the result as JSON')
    .action(async (trace: string, { out, force, json }: { out: string; force?: boolean; json?: boolean }) => {
      const result = await exportTrace(trace, out, force);
      if (result.doubt) console.error(`Replay does not confirm this trace. ${printable(result.doubt)}`);
      if (json) printJson(result);
      else console.log(`Wrote ${printable(out)}.`);
    });
}

import type { Command } from 'commander';
import { readAsset } from '../../system/assets.js';
import { saveFile } from '../../system/files.js';
import { printable, printJson } from '../output.js';

export function register(program: Command): void {
  program
    .command('page')
    .description('write one web page that simulates, flashes and runs, with nothing to install')
    .option('--out <file>', 'the page to write', 'gatherbot.html')
    .option('--force', 'replace the file if it exists')
    .option('--json', 'print one JSON object')
    .action(({ out, force, json }: { out: string; force?: boolean; json?: boolean }) => {
      const page = readAsset('dist/gatherbot.html');
      saveFile(out, page, { force });
      if (json) printJson({ outcome: 'written', path: out, bytes: page.length });
      else console.log(printable(`Wrote ${out}. Open it in a browser, or put it on any web server.`));
    });
}

import type { Command } from 'commander';
import type { AskFlags } from '../actions/ask.js';

export function register(program: Command): void {
  program
    .command('ask')
    .description('show a robogram one view, and print its answer')
    .argument('<view>', 'JSON such as {"xs":[0,40],"ys":[0,0],"counts":[1,2]}, or a file that holds it')
    .option('--robogram <file>', 'ask your own robogram, from a .ts or .js file')
    .option('--json', 'print one JSON object')
    .action(async (view: string, flags: AskFlags) => (await import('../actions/ask.js')).ask(view, flags));
}

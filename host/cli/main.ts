#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { fileError, GatherbotError, messageOf } from '../system/errors.js';
import { packagePath } from '../system/paths.js';
import { COMMANDS } from './commands/index.js';
import { COMMAND_FIXES } from './fixes.js';
import { noteLines, printJson } from './output.js';

const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };

const program = new Command('gatherbot')
  .description('Gather robots at one point with gatherR2, on Espruino boards or in simulation.')
  .version(version)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();

const needed = Object.hasOwn(COMMANDS, process.argv[2])
  ? [COMMANDS[process.argv[2]]]
  : Object.values(COMMANDS);
for (const load of needed) (await load()).register(program);

function fail(error: unknown): void {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  const isKnown = error instanceof GatherbotError;
  process.exitCode = isUsage ? 2 : isKnown ? error.exitCode : 1;
  const message = messageOf(error, COMMAND_FIXES);
  if (process.argv.includes('--json')) printJson({ outcome: 'error', error: message });
  if (isUsage) return; // Commander has printed it.
  noteLines(`gatherbot: ${message}`);
  if (isKnown) return;
  console.error(
    process.env.GATHERBOT_DEBUG ? error : 'This is a fault in gatherbot. Set GATHERBOT_DEBUG=1 to see where.',
  );
}

// If the output cannot be written, the run and its trace still finish. A reader such as `head` may well leave early.
let isOutputLost = false;
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || isOutputLost) return;
  isOutputLost = true;
  noteLines(`gatherbot: ${messageOf(fileError('write', 'the standard output', error))}`);
  process.once('exit', () => (process.exitCode = 2));
});
process.stderr.on('error', () => {}); // There is nowhere left to say so.

// What a library throws from a callback is told the same way. Motors stop by themselves once the host is gone.
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

await program.parseAsync().catch(fail);

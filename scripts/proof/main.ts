// Compiles and audits the proof, and extracts its rule. test/proof then compares that with what ships.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkAssumptions, recheck } from './audit.js';
import { BUILD_FOLDER, LOAD_PATH, requireTools, run } from './tools.js';

function step(name: string, work: () => string): void {
  const startMs = Date.now();
  process.stdout.write(`${name}: `);
  console.log(`${work()} (${Math.round((Date.now() - startMs) / 1000)} s)`);
}

/** Makes a fresh build folder, and gives its Coq files in an order that compiles. */
function copySources(): string[] {
  rmSync(BUILD_FOLDER, { recursive: true, force: true });
  for (const name of readdirSync('proof').filter((name) => name !== basename(BUILD_FOLDER))) {
    cpSync(join('proof', name), join(BUILD_FOLDER, name), { recursive: true });
  }
  const files = readdirSync(BUILD_FOLDER, { recursive: true, encoding: 'utf8' });
  const sorted = run('coqdep', '-sort', ...LOAD_PATH, ...files.filter((file) => file.endsWith('.v')));
  return sorted.split(/\s+/).filter((word) => word.endsWith('.v'));
}

requireTools();
const files = copySources();

step('coqc', () => {
  for (const file of files) process.stdout.write(run('coqc', ...LOAD_PATH, file));
  return `${files.length} files`;
});
step('coqchk', () => recheck(files));
step('Print Assumptions', checkAssumptions);
step('extraction', () => {
  run('ocamlopt', '-o', 'rule', 'rule.mli', 'rule.ml', 'extraction/driver.ml');
  return join(BUILD_FOLDER, 'rule');
});

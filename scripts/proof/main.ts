// Compiles and audits the proof of the built core, and extracts its rule. test/proof then runs both beside what ships.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf } from '../../host/system/errors.js';
import { checkAssumptions, recheck } from './audit.js';
import { compile, requirementsIn } from './compile.js';
import { coreFileOf } from './syntax.js';
import { BUILD_FOLDER, requireTools, run } from './tools.js';

const CORE = 'dist/firmware/core.js';

async function step(name: string, work: () => Promise<string>): Promise<void> {
  const startMs = Date.now();
  console.log(`${name}: ${await work()} (${Math.round((Date.now() - startMs) / 1000)} s)`);
}

function makeBuildFolder(): void {
  rmSync(BUILD_FOLDER, { recursive: true, force: true });
  for (const name of readdirSync('proof').filter((name) => name !== basename(BUILD_FOLDER))) {
    cpSync(join('proof', name), join(BUILD_FOLDER, name), { recursive: true });
  }
  const core = readFileSync(CORE, 'utf8');
  writeFileSync(join(BUILD_FOLDER, 'Core.v'), coreFileOf(core));
  console.log(`Proving ${CORE}, ${core.length} bytes.`);
}

try {
  requireTools();
  makeBuildFolder();
  const requirements = await requirementsIn(BUILD_FOLDER);
  const files = [...requirements.keys()];
  await step('coqc', async () => {
    await compile(BUILD_FOLDER, requirements, files);
    return `${files.length} files`;
  });
  await step('extraction', async () => {
    await run('ocamlopt', ['-o', 'rule', 'rule.mli', 'rule.ml', 'extraction/driver.ml']);
    return join(BUILD_FOLDER, 'rule');
  });
  await Promise.all([step('coqchk', () => recheck(files)), step('Print Assumptions', checkAssumptions)]);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}

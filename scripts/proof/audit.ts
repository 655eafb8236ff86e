// Checks that the compiled proof rests on no axiom or Admitted of its own.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_FOLDER, fail, LOAD_PATH, run } from './tools.js';

/** The theorems after this line of Theorems.v speak of the core's doubles, and so of real numbers. */
const CORE_BEGINS = '\nImport JavaScript Core Boards.\n';

/** The axioms of Coq's standard library, on which it builds the real numbers. */
const REAL_AXIOMS = [
  'ClassicalDedekindReals.sig_forall_dec',
  'ClassicalDedekindReals.sig_not_dec',
  'Classical_Prop.classic',
  'FunctionalExtensionality.functional_extensionality_dep',
];

/** Checks the compiled files again, with Coq's small separate checker. Its summary shows every axiom and `Admitted`. */
export async function recheck(files: readonly string[]): Promise<string> {
  // Without -norec it would also go through the installed libraries, which takes minutes.
  const ours = files.flatMap((file) => ['-norec', `${file}o`]);
  const summary = await run('coqchk', ['-silent', '-o', ...LOAD_PATH, ...ours]);
  if (!summary.includes('Axioms')) fail(`coqchk printed no summary:\n${summary}`);
  const unproved = summary.match(/Gatherbot\.\S+/g);
  if (unproved) fail(`Assumed, or accepted with one of Coq's checks off: ${unproved.join(', ')}`);
  return `${files.length} files, with no axiom or Admitted of their own`;
}

async function assumptionsOf(theorems: readonly string[]): Promise<string> {
  writeFileSync(
    join(BUILD_FOLDER, 'Audit.v'),
    `From Gatherbot Require Import Theorems.
    Definition together := (${theorems.join(', ')}).
    Print Assumptions together.`,
  );
  return (await run('coqc', [...LOAD_PATH, 'Audit.v'])).trim();
}

export async function checkAssumptions(): Promise<string> {
  const [rule, core] = readFileSync('proof/Theorems.v', 'utf8')
    .split(CORE_BEGINS)
    .map((part): string[] => part.match(/(?<=^Theorem )\w+/gm) ?? []);
  if (!rule.includes('Gathering_in_R2') || !core?.includes('core_gathers')) {
    fail(
      `proof/Theorems.v must state Gathering_in_R2, and after the line "${CORE_BEGINS.trim()}" core_gathers.`,
    );
  }

  const ofRule = await assumptionsOf(rule);
  if (ofRule !== 'Closed under the global context')
    fail(`The rule's theorems must need no axiom.\n${ofRule}`);

  // Each axiom's name begins a line, under the heading.
  const axioms = (await assumptionsOf(core)).match(/(?<=\n)[\w.]+/g) ?? [];
  const foreign = axioms.filter((axiom) => !REAL_AXIOMS.includes(axiom));
  if (foreign.length > 0)
    fail(`The theorems on the core need more than the real numbers: ${foreign.join(', ')}`);
  return `${rule.length} theorems need no axiom, and ${core.length} on the core need only Coq's real numbers`;
}

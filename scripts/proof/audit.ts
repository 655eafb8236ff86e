// Checks that the compiled proof rests on no axiom or Admitted of its own.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_FOLDER, fail, LOAD_PATH, run } from './tools.js';

/** The theorems after this line of Theorems.v speak of doubles, and so of real numbers. */
const DOUBLES_BEGIN = '\nImport Doubles.\n';

/** The axioms of Coq's standard library, on which it builds the real numbers. */
const REAL_AXIOMS = [
  'ClassicalDedekindReals.sig_forall_dec',
  'ClassicalDedekindReals.sig_not_dec',
  'Classical_Prop.classic',
  'FunctionalExtensionality.functional_extensionality_dep',
];

/** Checks the compiled files again, with Coq's small separate checker. Its summary shows every axiom and `Admitted`. */
export function recheck(files: readonly string[]): string {
  // Without -norec it would also go through the installed libraries, which takes minutes.
  const ours = files.flatMap((file) => ['-norec', `${file}o`]);
  const summary = run('coqchk', '-silent', '-o', ...LOAD_PATH, ...ours);
  if (!summary.includes('Axioms')) fail(`coqchk printed no summary:\n${summary}`);
  const unproved = summary.match(/Gatherbot\.\S+/g);
  if (unproved) fail(`Assumed, or accepted with one of Coq's checks off: ${unproved.join(', ')}`);
  return `${files.length} files, with no axiom or Admitted of their own`;
}

function assumptionsOf(theorems: readonly string[]): string {
  writeFileSync(
    join(BUILD_FOLDER, 'Audit.v'),
    `From Gatherbot Require Import Theorems.
    Definition together := (${theorems.join(', ')}).
    Print Assumptions together.`,
  );
  return run('coqc', ...LOAD_PATH, 'Audit.v').trim();
}

export function checkAssumptions(): string {
  const [rule, doubles] = readFileSync('proof/Theorems.v', 'utf8')
    .split(DOUBLES_BEGIN)
    .map((part) => part.match(/(?<=^Theorem )\w+/gm) ?? []);
  if (!doubles || !rule.some((name) => name === 'Gathering_in_R2')) {
    fail(`proof/Theorems.v must state Gathering_in_R2, and later have the line "${DOUBLES_BEGIN.trim()}"`);
  }

  const ofRule = assumptionsOf(rule);
  if (ofRule !== 'Closed under the global context')
    fail(`The rule's theorems must need no axiom.\n${ofRule}`);

  // Each axiom's name begins a line, under the heading.
  const axioms = assumptionsOf(doubles).match(/(?<=\n)[\w.]+/g) ?? [];
  const foreign = axioms.filter((axiom) => !REAL_AXIOMS.includes(axiom));
  if (foreign.length > 0)
    fail(`The theorems on doubles need more than the real numbers: ${foreign.join(', ')}`);
  return `${rule.length} theorems need no axiom, and ${doubles.length} on doubles need only Coq's real numbers`;
}

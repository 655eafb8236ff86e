// Runs scripts under the semantics of proof/JavaScript.v. Coq computes the results itself, with no extraction.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../host/system/paths.js';
import { COQ_HEADER, coqTermOf } from '../../scripts/proof/syntax.js';
import { BUILD_FOLDER, run } from '../../scripts/proof/tools.js';

/** `calls` keeps one state through its calls. Each number of a result is a mantissa and a power of 2. */
const HARNESS = `
From Flocq Require Import BinarySingleNaN.
Set Printing Depth 10000000.
Definition turns := 1000%nat.
Definition shown (v : value) : action (list (list Z)) :=
  match v with
  | Number (B754_finite negative m e _) => give [[if negative then Zneg m else Zpos m; e]]
  | Number _ | Boolean false => give [[0; 0]]
  | Boolean true => give [[1; 0]]
  | _ => l <- items v; give (map (fun n => [n; 0]) l)
  end.
Definition calls code (views : list (list Z * list Z * list Z * Z)) :=
  let call '(xs, ys, counts, cell2) :=
    cell2 <- need (of_whole cell2);
    v <- invoke turns (call_helper turns code) (main code) [Argument xs; Argument ys; Argument counts; cell2];
    shown v in
  match load turns code with Some s => option_map fst (each call views s) | None => None end.
`;

const coqList = (items) => `[${items.join('; ')}]`;
const coqView = ({ xs, ys, counts, cell2 }) => `(${[xs, ys, counts].map(coqList)}, ${cell2})`;

/** For each `{ source, views }`, what the script returns for each view as a list of numbers, or undefined for an error. */
export async function underSemantics(jobs) {
  const folder = mkdtempSync(join(tmpdir(), 'gatherbot-semantics-'));
  try {
    const questions = jobs.map(
      ({ source, views }) => `Eval vm_compute in calls ${coqTermOf(source)} ${coqList(views.map(coqView))}.`,
    );
    writeFileSync(join(folder, 'Questions.v'), [COQ_HEADER, HARNESS, ...questions].join('\n'));
    const printed = await run('coqc', ['-R', packagePath(BUILD_FOLDER), 'Gatherbot', 'Questions.v'], folder);
    const results = [...printed.matchAll(/= (?:None|Some\s([^:]*))/g)].map(
      ([, lists]) =>
        lists &&
        JSON.parse(lists.replaceAll(';', ',').replace(/[()]/g, '')).map((numbers) =>
          numbers.map(([mantissa, exponent]) => mantissa * 2 ** exponent),
        ),
    );
    if (results.length !== jobs.length) throw new Error(`Coq printed:\n${printed.slice(-800)}`);
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// The optimiser passes for the core and the firmware, which let their source stay plain. The passes rely on a
// declaration running before every use, so they suit only source that declares with let and const.
import { edited, replace } from '../../host/boards/compile/edits.js';
import type { Optimiser } from '../../host/boards/compile/minify.js';
import { parseScript } from '../../host/boards/compile/script.js';
import { withCallsInlined } from './calls.js';
import { withoutCopies } from './copies.js';
import { withVariablesReused } from './reuse.js';

/** A function takes some five blocks of RAM, which is worth a few copies of a body this short, before minifying. */
const SHORT_BODY_CHARS = 110;

/** Turns `do a; while (b)` into `for (; a, b; );`, where the minifier can fold each assignment into its first use. */
function withBodiesInTests(code: string): string {
  const edits = parseScript(code).nodes.flatMap((loop) => {
    if (loop.type !== 'DoWhileStatement') return [];
    const statements = loop.body.type === 'BlockStatement' ? loop.body.body : [loop.body];
    if (!statements.every((statement) => statement.type === 'ExpressionStatement')) return [];
    const steps = [...statements.map(({ expression }) => expression), loop.test];
    return replace(loop, `for(;${steps.map(({ start, end }) => `(${code.slice(start, end)})`)};);`);
  });
  return edited(code, edits);
}

/** Inlines calls and shares variables, which saves a board bytes, time and stack. */
export const flatten: Optimiser = async (code, isLean, minify) => {
  const inlined = withoutCopies(withCallsInlined(code, isLean ? SHORT_BODY_CHARS : 0));
  return withVariablesReused(parseScript(await minify(withBodiesInTests(inlined))));
};

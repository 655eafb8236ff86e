import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';
import ts from 'typescript';
import { minified } from '../../host/boards/compile/minify.js';
import { spellOutOrder } from '../../host/boards/compile/ordering.js';
import { parseScript } from '../../host/boards/compile/script.js';

/** d3's one file also sets up prototypes for its other exports, which would keep those in the bundle. */
const onlyDeclarations = {
  name: 'only-declarations',
  transform(code, id) {
    if (!id.includes('d3-hierarchy')) return null;
    const kept = this.parse(code).body.filter(({ type }) => type !== 'ExpressionStatement');
    return kept.map(({ start, end }) => code.slice(start, end)).join('\n');
  },
};

/** ES5 from the core's own tools, without its checks: the peers use recursion and Array.from. */
export async function peerSource(name) {
  const input = fileURLToPath(new URL(`${name}.js`, import.meta.url));
  const build = await rollup({ input, treeshake: 'smallest', plugins: [onlyDeclarations] });
  const { output } = await build.generate({ format: 'iife', name: 'solve', strict: false });
  const es5 = ts.transpile(output[0].code, { target: ts.ScriptTarget.ES5 });
  return spellOutOrder(parseScript(await minified(es5)));
}

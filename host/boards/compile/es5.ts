import { resolve } from 'node:path';
import { InputError } from '../../system/errors.js';
import { missingBuiltins } from './builtins.js';
import { bundle, type Bundle } from './bundle.js';
import { unsupportedSyntax } from './dialect.js';
import { minified, type MinifyOptions } from './minify.js';
import { spellOutOrder, unorderedAssignments, usesBeforeDefinition } from './ordering.js';
import { errorAt, shownPath, type Problem } from './problem.js';
import { recursiveCalls } from './recursion.js';
import { randomness, withExactDecimals, withPolyfills } from './reproducible.js';
import { parseScript, type Script } from './script.js';
import { POLYFILLED } from '../robogram/polyfills.js';

interface CompileOptions extends MinifyOptions {
  /** A .ts or .js module. It may import others by relative path. */
  readonly entry: string;
  /** The global that the entry's default export becomes. Without it, the entry runs for its effects. */
  readonly global?: string;
  /** Globals that the code may use besides the standard ones, such as `NRF`. */
  readonly globals?: readonly string[];
  /** For code that also runs on the host: refuses randomness, and supplies built-ins that a board lacks or gets wrong. */
  readonly reproducible?: boolean;
  readonly budgetBytes?: number;
}

type Check = (script: Script) => Problem[];

/** Throws for the earliest thing in the code that is not ES5 or that fails a check. */
function check({ code, sourceOf }: Pick<Bundle, 'code' | 'sourceOf'>, checks: readonly Check[]): void {
  let script: Script;
  try {
    script = parseScript(code);
  } catch (error) {
    const { pos, message } = error as SyntaxError & { pos: number };
    throw errorAt(sourceOf(pos), `This is not ES5: ${message.replace(/ \(\d+:\d+\)$/, '')}.`);
  }
  const [first] = checks.flatMap((find) => find(script)).sort((a, b) => a.offset - b.offset);
  if (first) throw errorAt(sourceOf(first.offset), first.text);
}

/**
 * One minified, self-contained ES5 script in ASCII that Espruino runs as Node would. Whatever stands in the way
 * of that is an InputError that names the file and line.
 */
export async function compileToEs5(options: CompileOptions): Promise<string> {
  const { global, globals = [], lean, reproducible, budgetBytes = Infinity } = options;
  const entry = resolve(options.entry);
  const lacking: Check = (script) => missingBuiltins(script, globals, reproducible ? POLYFILLED : undefined);
  const checks = [unsupportedSyntax, unorderedAssignments, lacking];

  const bundled = await bundle(entry, global, !lean, reproducible ? 'board' : 'firmware');
  check(bundled, [...checks, recursiveCalls, ...(reproducible ? [randomness] : [])]);
  let { code } = bundled;
  if (reproducible) code = withPolyfills(parseScript(code));
  code = spellOutOrder(parseScript(await minified(code, options)));
  if (reproducible) code = withExactDecimals(parseScript(code));
  // The minifier is free to bring in syntax that a board gets wrong.
  check({ code, sourceOf: () => ({ file: entry, line: 1 }) }, [...checks, usesBeforeDefinition]);

  if (code.length > budgetBytes) {
    throw new InputError(
      `${shownPath(entry)} compiles to ${code.length} bytes, and at most ${budgetBytes} fit. Make it smaller.`,
    );
  }
  return code;
}

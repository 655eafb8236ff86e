import { minify } from 'terser';
import { withCallsDissolved } from './calls.js';
import { withoutCopies } from './copies.js';
import { withVariablesReused } from './reuse.js';
import { parseScript } from './script.js';

export interface MinifyOptions {
  /** Property names to shorten. Each must be the code's own, and unseen outside it. */
  readonly privateProperties?: RegExp;
  /**
   * Saves RAM, at some cost in speed, for a program that has the board to itself. A function that is used once
   * is inlined, and the rest become globals with short names, which need no closure.
   */
  readonly lean?: boolean;
  /**
   * Puts the body of a function that is called from one place in that place, to save bytes, time and stack. Only
   * for sources that declare with let and const.
   */
  readonly flat?: boolean;
}

/** A function takes some five blocks of RAM, which is worth a few copies of a body this short, before minifying. */
const SHORT_BODY_CHARS = 110;

/** The script made small, with each function declared at the top of its scope. */
export async function minified(code: string, options: MinifyOptions = {}): Promise<string> {
  const { privateProperties, lean = false, flat } = options;
  // E is Espruino's own, and a loader or the REPL needs it even if this script does not.
  const mangle = { toplevel: lean, reserved: lean ? ['E'] : [] };
  // A board reads a function's text each time that it meets it, so one inlined into another is slower.
  const compress = {
    passes: 3,
    reduce_funcs: lean && !flat,
    inline: lean ? 3 : 1,
    negate_iife: false,
  } as const;
  const compressed = async (text: string) =>
    (await minify(text, { toplevel: lean, compress, mangle: false })).code!;

  if (flat) {
    // The minifier weighs a name against its value by their lengths, so it must see the short names.
    const short = await minify(withoutCopies(withCallsDissolved(code, lean ? SHORT_BODY_CHARS : 0)), {
      compress: false,
      mangle,
    });
    code = withVariablesReused(parseScript(await compressed(short.code!)));
  }
  // Functions go to the top only now: above the constants that they use, those would not be inlined.
  const ordered = await minify(await compressed(code), {
    compress: { defaults: false, hoist_funs: true },
    mangle: {
      ...mangle,
      properties: privateProperties ? { regex: privateProperties, builtins: true } : false,
    },
    format: { ascii_only: true, wrap_func_args: false },
  });
  return ordered.code!;
}

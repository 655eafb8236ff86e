import { minify } from 'terser';

/** Extra passes over a script, before the last minification. They may call `minify` between them. */
export type Optimiser = (
  code: string,
  isLean: boolean,
  minify: (code: string) => Promise<string>,
) => Promise<string>;

export interface MinifyOptions {
  /** Property names to shorten. Each must be the code's own, and unseen outside it. */
  readonly privateProperties?: RegExp;
  /**
   * Saves RAM, at some cost in speed, for a program that has the board to itself. A function that is used once
   * is inlined, and the rest become globals with short names, which need no closure.
   */
  readonly lean?: boolean;
  readonly optimiser?: Optimiser;
}

/** The script made small, with each function declared at the top of its scope. */
export async function minified(code: string, options: MinifyOptions = {}): Promise<string> {
  const { privateProperties, lean = false, optimiser } = options;
  // E is Espruino's own, and a loader or the REPL needs it even if this script does not.
  const mangle = { toplevel: lean, reserved: lean ? ['E'] : [] };
  // A board reads a function's text each time that it meets it, so one inlined into another is slower.
  const compress = {
    passes: 3,
    reduce_funcs: lean && !optimiser,
    inline: lean ? 3 : 1,
    negate_iife: false,
  } as const;
  const compressed = async (text: string) =>
    (await minify(text, { toplevel: lean, compress, mangle: false })).code!;

  // The minifier weighs a name against its value by their lengths, so it must see the short names.
  const shortened = async (text: string) =>
    compressed((await minify(text, { compress: false, mangle })).code!);
  if (optimiser) code = await optimiser(code, lean, shortened);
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

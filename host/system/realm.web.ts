import type { Realm } from './realm.js';

/** Code that finds one of these takes itself to be in a browser. */
const HIDDEN = ['window', 'document', 'navigator', 'chrome', 'self', 'fetch', 'localStorage', 'require'];

/** What a direct `eval` declares goes to the function around it, and a generator keeps that function alive. */
const startScope = new Function(
  'return function* () { for (;;) try { with (this) yield { value: eval(yield) }; } catch (error) { yield { error }; } }',
)() as (this: object) => Generator<{ value?: unknown; error?: unknown }, never, string>;

/** A worker has no second global object to offer. This only keeps names apart, so it is for gatherbot's own code. */
export function createRealm(): Realm {
  const globals: Record<string, unknown> = Object.create(null);
  for (const name of HIDDEN) globals[name] = undefined;
  const scope = startScope.call(globals);
  const run = (code: string): unknown => {
    scope.next();
    // After the semicolon a "use strict" is no directive, which would keep the declarations in.
    const result = scope.next(`;${code}`).value;
    if ('error' in result) throw result.error;
    return result.value;
  };
  const read = run(
    '(function () { return eval("typeof " + arguments[0]) == "undefined" ? undefined : eval(arguments[0]); })',
  );
  globals.global = new Proxy(globals, {
    get: (_, name) => (read as (name: string) => unknown)(String(name)),
  });
  globals.Math = Object.create(Math);
  return { globals, run };
}

import type { Realm } from './realm.js';

/** Globals that are hidden, since code that finds one of them takes itself to be in a browser. */
const HIDDEN = ['window', 'document', 'navigator', 'chrome', 'self', 'fetch', 'localStorage', 'require'];

/** What a direct `eval` declares goes to the function around it, and a generator keeps that function alive. */
const startScope = new Function(
  'return function* () { for (;;) try { with (this) yield { value: eval(yield) }; } catch (error) { yield { error }; } }',
)() as (this: object) => Generator<{ value?: unknown; error?: unknown }, never, string>;

/** A worker cannot make a second global object. This scope only keeps names apart, so never run users' code in it. */
export function createRealm(): Realm {
  const globals: Record<string, unknown> = Object.create(null);
  for (const name of HIDDEN) globals[name] = undefined;
  const scope = startScope.call(globals);
  const run = (code: string): unknown => {
    scope.next();
    // The semicolon turns off a leading "use strict", under which `eval` would keep the declarations to itself.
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

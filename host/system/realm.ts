import vm from 'node:vm';

/** A global scope of its own, for code that expects one. */
export interface Realm {
  /** The code that is run sees these properties as its globals. */
  readonly globals: Record<string, unknown>;
  /** Runs a script and returns the value of its last statement. Later scripts see what it declares. */
  run(code: string, filename?: string): unknown;
  /** Makes a global function throw once a call has taken this much wall time. Absent in a browser. */
  limit?(name: string, limitMs: number): void;
}

/** Asks newer versions of Node for a plain global object, which is made sooner and is many times faster to read. */
const PLAIN_GLOBAL = (vm.constants as typeof vm.constants | undefined)?.DONT_CONTEXTIFY;

/** A fleet boots one bundle many times over, so the last script of each file name is kept compiled. */
const compiled = new Map<string, { code: string; script: vm.Script }>();

export function createRealm(): Realm {
  const globals = vm.createContext(PLAIN_GLOBAL);
  vm.runInContext('var global = this', globals);
  return {
    globals,
    run(code, filename) {
      if (filename === undefined) return vm.runInContext(code, globals);
      if (compiled.get(filename)?.code !== code)
        compiled.set(filename, { code, script: new vm.Script(code, { filename }) });
      return compiled.get(filename)!.script.runInContext(globals);
    },
    limit(name, limitMs) {
      const unlimited = globals[name] as (...values: unknown[]) => unknown;
      const call = new vm.Script('limitedCall()');
      globals[name] = (...values: unknown[]): unknown => {
        globals.limitedCall = () => unlimited(...values);
        return call.runInContext(globals, { timeout: limitMs, displayErrors: false });
      };
    },
  };
}

declare module 'eslint-scope' {
  import type { Scope } from 'eslint';

  export function analyze(
    program: object,
    options: { ecmaVersion: number; nodejsScope: boolean },
  ): Scope.ScopeManager;
}

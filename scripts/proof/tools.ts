import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Coq works on a copy of `proof/`, so nothing stale is ever checked and git ignores one folder. */
export const BUILD_FOLDER = 'proof/_build';

/** Gives the files in the build folder their name in Coq. */
export const LOAD_PATH = ['-R', '.', 'Gatherbot'];

const PACKAGES = 'coq libcoq-flocq libcoq-gappa gappa ocaml-nox';

export function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

/** Runs a tool in the build folder, and gives all that it printed. If it fails, so does this program. */
export function run(tool: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(tool, args, { cwd: BUILD_FOLDER, encoding: 'utf8' });
  if (status !== 0) fail(`${tool} ${args.join(' ')} failed:\n${error?.message ?? stdout + stderr}`);
  return stdout + stderr;
}

export function requireTools(): void {
  const missing = ['coqc', 'coqdep', 'coqchk', 'gappa', 'ocamlopt'].filter(
    (tool) => spawnSync(tool, ['--version']).error,
  );
  if (!missing.includes('coqc')) {
    const libraries = join(spawnSync('coqc', ['-where'], { encoding: 'utf8' }).stdout.trim(), 'user-contrib');
    const folders = [libraries, ...(process.env.COQPATH?.split(':') ?? [])];
    const isMissing = (name: string) => !folders.some((folder) => existsSync(join(folder, name)));
    missing.push(...['Flocq', 'Gappa'].filter(isMissing).map((name) => `Coq's ${name} library`));
  }
  if (missing.length > 0) {
    fail(
      `The proof needs Coq 8.16, Flocq, Gappa and OCaml. Not found: ${missing.join(', ')}.\n` +
        `On Debian 12: sudo apt-get install ${PACKAGES}\n` +
        'Nothing else in gatherbot needs them.',
    );
  }
}

import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Coq works on a copy of `proof/`, so nothing stale is ever checked and git ignores one folder. */
export const BUILD_FOLDER = 'proof/_build';

/** Gives the files in the build folder their name in Coq. */
export const LOAD_PATH = ['-R', '.', 'Gatherbot'];

const PACKAGES = 'coq libcoq-flocq libcoq-gappa gappa ocaml-nox';

export function fail(message: string): never {
  throw new Error(message);
}

/** Runs a tool in a build folder, and gives all that it printed. It throws if the tool fails. */
export async function run(tool: string, args: readonly string[], cwd = BUILD_FOLDER): Promise<string> {
  try {
    const { stdout, stderr } = await promisify(execFile)(tool, args, { cwd, maxBuffer: Infinity });
    return stdout + stderr;
  } catch (error) {
    return fail((error as Error).message.replace(/^Command failed: (.*)/, '$1 failed:'));
  }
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

// Many libraries install megabytes of which the host uses little. Those are devDependencies: this step bundles the
// names that the compiled host imports from them, and points its imports at the bundles. Each library is a file of
// its own, so it loads only with a module that uses it.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { build as bundle, type Plugin } from 'esbuild';
import { licenceNotices } from './notices.js';

const VENDOR = 'dist/vendor';
const FONT = 'node_modules/@fontsource/inter';

/** An import from a package. The compiler writes each on one line. */
const IMPORT = /^import (.+) from '((@[\w.-]+\/)?\w[\w.-]*)(\/.+)?';$/gm;
const DATA_FILE = /new URL\(["']\.\/([\w.-]+)["'], ?import\.meta\.url\)/g;

const bundleName = (specifier: string) => specifier.replace(/^@|\.js$/g, '').replaceAll('/', '-');

/** The exports that an import's clause takes: `a, { b as c }` takes `default` and `b`. */
function namesIn(clause: string): string[] {
  if (clause.includes('*')) throw new Error(`import a bundled library's names one by one, not ${clause}.`);
  const named = clause.match(/(?<=[{,] )\w+/g) ?? [];
  return clause.startsWith('{') ? named : ['default', ...named];
}

/** Rewrites the host's imports of devDependencies, and returns the names taken from each specifier. */
function redirectImports(): Map<string, string[]> {
  const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const used = new Map<string, string[]>();
  for (const name of readdirSync('dist/host', { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.js')) continue;
    const file = `dist/host/${name.replaceAll(sep, '/')}`;
    const code = readFileSync(file, 'utf8').replace(IMPORT, (line, clause, library, _scope, subpath = '') => {
      if (!(library in devDependencies)) return line;
      const specifier = library + subpath;
      used.set(specifier, [...(used.get(specifier) ?? []), ...namesIn(clause)]);
      return `import ${clause} from '${posix.relative(posix.dirname(file), VENDOR)}/${bundleName(specifier)}.js';`;
    });
    writeFileSync(file, code);
  }
  return used;
}

export async function build(): Promise<void> {
  const used = redirectImports();
  const usedNames: Plugin = {
    name: 'used-names',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^used:/ }, ({ path }) => ({
        path: path.slice('used:'.length),
        namespace: 'used',
      }));
      onLoad({ filter: /./, namespace: 'used' }, ({ path }) => ({
        contents: `export { ${[...new Set(used.get(path))]} } from '${path}';`,
        resolveDir: '.',
      }));
    },
  };
  const { metafile } = await bundle({
    entryPoints: [...used.keys()].map((specifier) => ({
      in: `used:${specifier}`,
      out: bundleName(specifier),
    })),
    outdir: VENDOR,
    metafile: true,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    legalComments: 'none',
    plugins: [usedNames],
    // CommonJS libraries `require` Node's own modules.
    banner: {
      js: `/*! Licences: NOTICES.txt */import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);`,
    },
  });
  // A library may read a data file from beside its own code, as fontkit's table of Unicode properties does.
  for (const input of Object.keys(metafile.inputs).filter((path) => path.startsWith('node_modules/'))) {
    for (const [, name] of readFileSync(input, 'utf8').matchAll(DATA_FILE)) {
      copyFileSync(posix.join(posix.dirname(input), name), `${VENDOR}/${name}`);
    }
  }
  // GIFs are lettered in one weight.
  for (const name of readdirSync(`${FONT}/files`).filter((name) => name.endsWith('-600-normal.woff2'))) {
    copyFileSync(`${FONT}/files/${name}`, `${VENDOR}/${name}`);
  }
  writeFileSync(`${VENDOR}/NOTICES.txt`, `${licenceNotices([FONT, ...Object.keys(metafile.inputs)])}\n`);
}

import { existsSync, statSync } from 'node:fs';
import { SourceMap, type SourceMapping, type SourceMapPayload } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { getLineInfo } from 'acorn';
import { rollup, type InputOptions, type OutputOptions, type Plugin, type RollupLog } from 'rollup';
import { isKind } from '../../files/kinds.js';
import { InputError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import { readText } from '../../system/text.js';
import { HELPERS, HELPERS_MODULE } from './helpers.js';
import { errorAt, shownPath, type SourceLine } from './problem.js';
import { transpile, type Target } from './transpile.js';

const MAIN = '\0main';
const PACKAGE = 'gatherbot';
const CORE = 'gatherbot/core';

const built = (path: string, name: string): string => `${readSource(packagePath(path))}export { ${name} };`;

/** What a robogram may import of the package, in ES5. Each function is a module, so that only those in use are kept. */
const PACKAGE_MODULES = new Map<string, () => string>([
  [PACKAGE, () => built('dist/firmware/core.js', 'gatherR2')],
  ['\0circle', () => built('dist/core/circle.js', 'smallestEnclosingCircle')],
  [
    CORE,
    // Only a fleet in the plane sends a cell2 of 0, so a board spends no time on the check.
    () => `import { gatherR2 as core } from '${PACKAGE}';
      export { smallestEnclosingCircle } from '\\0circle';
      export function gatherR2(xs, ys, counts, cell2) {
        if (!(cell2 >= 1))
          for (var i = xs.length; i--; )
            if (xs[i] % 1 || ys[i] % 1) throw Error('gatherR2 needs whole cells. Use a fleet on the grid.');
        return core(xs, ys, counts, cell2);
      }`,
  ],
]);

/** The limit on one source file, some hundred times what a board holds. */
const MAX_SOURCE_BYTES = 1_000_000;

export interface Bundle {
  readonly code: string;
  /** The user's files that went into it. */
  readonly files: readonly string[];
  sourceOf(offset: number): SourceLine;
  /** The source of a place in the code. Lines count from 1, and columns from 0. */
  sourceAt(line: number, column: number): SourceLine | undefined;
}

/** Hears of each file that a bundle looks for, whether it exists or not, and even if bundling then fails. */
export type OnFile = (path: string) => void;

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** The file that an import means, whether it is written `./a.js`, `./a.ts` or `./a`. */
function findModule(path: string, onFile?: OnFile): string | undefined {
  const candidates = [
    path.replace(/\.(m?)js$/, '.$1ts'),
    path,
    ...['.ts', '.js'].flatMap((extension) => [path + extension, join(path, `index${extension}`)]),
  ];
  return candidates.filter((file) => /\.m?[jt]s$/.test(file)).find((file) => (onFile?.(file), isFile(file)));
}

const readSource = (file: string): string => readText(shownPath(file), MAX_SOURCE_BYTES).text;

/** The first line of a file that holds one of the texts. */
function lineWith(file: string, ...texts: string[]): SourceLine {
  const index = readSource(file)
    .split(/\r\n?|\n/)
    .findIndex((line) => texts.some((text) => line.includes(text)));
  return { file, line: Math.max(index, 0) + 1 };
}

function sources(entry: string, main: string, target: Target, onFile?: OnFile): Plugin {
  return {
    name: 'sources',
    resolveId(name, importer) {
      if (name === MAIN || name === HELPERS_MODULE) return name;
      if (PACKAGE_MODULES.has(name)) return { id: name, moduleSideEffects: false };
      if (importer === MAIN) return entry;
      const isPath = name.startsWith('.') || isAbsolute(name);
      const json = resolve(dirname(importer!), name);
      if (json.endsWith('.json')) onFile?.(json);
      if (target === 'host' && json.endsWith('.json') && isFile(json)) return json;
      const file = isPath && findModule(resolve(dirname(importer!), name), onFile);
      if (file) return file;
      if (target === 'host' && !isPath) return { id: name, external: true };
      throw errorAt(
        lineWith(importer!, `'${name}'`, `"${name}"`),
        isPath
          ? `There is no .ts or .js file at ${name}. Check the path.`
          : `A board cannot import ${name}. It can import your own files by relative path, and ${CORE}.`,
      );
    },
    load(id) {
      if (id === MAIN) return main;
      if (PACKAGE_MODULES.has(id)) return PACKAGE_MODULES.get(id)!();
      if (id.endsWith('.json')) return `export default JSON.parse(${JSON.stringify(readSource(id))});`;
      if (id === HELPERS_MODULE) return HELPERS;
      const source = readSource(id);
      if (isKind(source, id, 'key'))
        throw new InputError(`${shownPath(id)} is a fleet key, not code. Name the source file.`);
      return transpile(source, id, target);
    },
  };
}

function explain(failure: RollupLog, entry: string): Error {
  const { code, id = entry, binding = '', exporter = entry, message } = failure;
  // Rollup puts a preamble of its own before the message of a plugin's error.
  if (failure instanceof InputError) return new InputError(message.replace(/^Could not load .*?\): /, ''));
  if (code !== 'MISSING_EXPORT') return new InputError(`${shownPath(id)}: ${message}`);
  if (id === MAIN) {
    return new InputError(`${shownPath(entry)} has no default export. Write: export default function ...`);
  }
  const why =
    exporter === PACKAGE
      ? `Of ${PACKAGE}, a board can run only gatherR2, not ${binding}. ${CORE} also has smallestEnclosingCircle.`
      : `${exporter === CORE ? CORE : shownPath(exporter)} does not export ${binding}.`;
  return errorAt(lineWith(id, binding), why);
}

const DEFAULT_EXPORT = 'export { default } from "entry";';

/**
 * A module and all that it imports, as one ES5 script, which may be wrapped in a function to hide its names.
 * With `global`, a wrapped script gives the module's default export that name.
 */
export function bundle(
  entry: string,
  global: string | undefined,
  isWrapped: boolean,
  target: Target,
): Promise<Bundle> {
  const plugins = [sources(entry, global ? DEFAULT_EXPORT : 'import "entry";', target)];
  return rolledUp(entry, { plugins }, { format: isWrapped ? 'iife' : 'es', name: global, strict: false });
}

/**
 * A module and its imports with nothing lowered or left out, as the body of a CommonJS module. It requires the packages
 * it imports.
 */
export function bundleForHost(entry: string, onFile?: OnFile): Promise<Bundle> {
  onFile?.(entry);
  const plugins = [sources(entry, DEFAULT_EXPORT, 'host', onFile)];
  const output = { format: 'cjs', interop: 'compat', inlineDynamicImports: true } as const;
  return rolledUp(entry, { plugins, treeshake: false }, output);
}

async function rolledUp(entry: string, input: InputOptions, options: OutputOptions): Promise<Bundle> {
  try {
    const build = await rollup({ ...input, input: MAIN, logLevel: 'silent' });
    const { output } = await build.generate({
      ...options,
      freeze: false,
      sourcemap: 'hidden',
      sourcemapPathTransform: (path, mapPath) => resolve(dirname(mapPath), path),
    });
    const [{ code, map, moduleIds }] = output;
    const sourceMap = new SourceMap(map as unknown as SourceMapPayload);
    const sourceAt = (line: number, column: number): SourceLine | undefined => {
      const found = sourceMap.findEntry(line - 1, column) as Partial<SourceMapping>;
      return found.originalSource ? { file: found.originalSource, line: found.originalLine! + 1 } : undefined;
    };
    return {
      code,
      files: moduleIds.filter((id) => isAbsolute(id)),
      sourceAt,
      sourceOf(offset) {
        const { line, column } = getLineInfo(code, offset);
        return sourceAt(line, column) ?? { file: entry, line: 1 };
      },
    };
  } catch (failure) {
    throw explain(failure as RollupLog, entry);
  }
}

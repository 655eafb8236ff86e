import { statSync } from 'node:fs';
import { SourceMap, type SourceMapping, type SourceMapPayload } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { getLineInfo } from 'acorn';
import { rollup, type Plugin, type RollupLog } from 'rollup';
import { InputError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import { readText } from '../../system/text.js';
import { HELPERS, HELPERS_MODULE } from './helpers.js';
import { errorAt, shownPath, type SourceLine } from './problem.js';
import { transpile } from './transpile.js';

const MAIN = '\0main';
const PACKAGE = 'gatherbot';

/** Some hundred times what a board holds. */
const MAX_SOURCE_BYTES = 1_000_000;

export interface Bundle {
  readonly code: string;
  sourceOf(offset: number): SourceLine;
}

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** The file that an import means, whether it is written `./a.js`, `./a.ts` or `./a`. */
function findModule(path: string): string | undefined {
  const candidates = [
    path.replace(/\.(m?)js$/, '.$1ts'),
    path,
    ...['.ts', '.js'].flatMap((extension) => [path + extension, join(path, `index${extension}`)]),
  ];
  return candidates.find((candidate) => /\.m?[jt]s$/.test(candidate) && isFile(candidate));
}

const readSource = (file: string): string => readText(shownPath(file), MAX_SOURCE_BYTES).text;

/** The first line of a file that holds one of the texts. */
function lineWith(file: string, ...texts: string[]): SourceLine {
  const index = readSource(file)
    .split(/\r\n?|\n/)
    .findIndex((line) => texts.some((text) => line.includes(text)));
  return { file, line: Math.max(index, 0) + 1 };
}

function sources(entry: string, main: string): Plugin {
  return {
    name: 'sources',
    resolveId(name, importer) {
      if (name === MAIN || name === HELPERS_MODULE || name === PACKAGE) return name;
      if (importer === MAIN) return entry;
      const isPath = name.startsWith('.') || isAbsolute(name);
      const file = isPath && findModule(resolve(dirname(importer!), name));
      if (file) return file;
      throw errorAt(
        lineWith(importer!, `'${name}'`, `"${name}"`),
        isPath
          ? `There is no .ts or .js file at ${name}. Check the path.`
          : `A board cannot import ${name}. It can import your own files by relative path, and gatherR2 from ${PACKAGE}.`,
      );
    },
    load(id) {
      if (id === MAIN) return main;
      // Of the library, a board can run the core alone.
      if (id === PACKAGE) return `${readSource(packagePath('dist/firmware/core.js'))}export { gatherR2 };`;
      return id === HELPERS_MODULE ? HELPERS : transpile(readSource(id), id);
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
      ? `Of ${PACKAGE}, a board can run only gatherR2, not ${binding}.`
      : `${shownPath(exporter)} does not export ${binding}.`;
  return errorAt(lineWith(id, binding), why);
}

/**
 * A module and all that it imports, as one ES5 script, which may be wrapped in a function to hide its names.
 * With `global`, a wrapped script gives the module's default export that name.
 */
export async function bundle(entry: string, global: string | undefined, isWrapped: boolean): Promise<Bundle> {
  const main = global ? 'export { default } from "entry";' : 'import "entry";';
  try {
    const build = await rollup({ input: MAIN, plugins: [sources(entry, main)], logLevel: 'silent' });
    const { output } = await build.generate({
      format: isWrapped ? 'iife' : 'es',
      name: global,
      strict: false,
      freeze: false,
      sourcemap: 'hidden',
      sourcemapPathTransform: (path, mapPath) => resolve(dirname(mapPath), path),
    });
    const [{ code, map }] = output;
    const sourceMap = new SourceMap(map as unknown as SourceMapPayload);
    return {
      code,
      sourceOf(offset) {
        const { line, column } = getLineInfo(code, offset);
        const found = sourceMap.findEntry(line - 1, column) as Partial<SourceMapping>;
        return { file: found.originalSource ?? entry, line: (found.originalLine ?? 0) + 1 };
      },
    };
  } catch (failure) {
    throw explain(failure as RollupLog, entry);
  }
}

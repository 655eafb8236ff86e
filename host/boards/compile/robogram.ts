import { Console } from 'node:console';
import { basename, resolve } from 'node:path';
import { Writable } from 'node:stream';
import { BOARD_KINDS } from '../../files/config/boards.js';
import { FIRMWARE_KINDS } from '../../files/config/drives.js';
import { consult, RobogramError, type RobogramGuard, type GuardedRobogram } from '../../model/consult.js';
import type { Robogram, View } from '../../model/types.js';
import { InputError, messageOf } from '../../system/errors.js';
import { firmwareBundle } from '../bundle.js';
import { bundleForHost, type Bundle, type OnFile } from './bundle.js';
import { compileToEs5 } from './es5.js';
import { definedBy, LINES_BEFORE_SOURCE, SOURCE_NAME, withOwnArrays } from './evaluate.js';
import { oblivious } from '../robogram/adapter.js';
import { asCall, framesOf, textOf, withinLimit } from '../robogram/guard.js';
import { writesToMemory } from '../robogram/memory.js';
import { shownLine, shownPath } from './problem.js';
import { stackWarning } from './stack.js';
import { ON_THROW } from './transpile.js';

export interface LoadedRobogram {
  /** The file's name, as a label for traces. */
  readonly name: string;
  readonly path: string;
  /** Warnings for the user, such as that the robogram keeps state or would not fit a board. */
  readonly notes: readonly string[];
  /** A script that defines the global `gatherR2`. Loaded for boards, it is ES5 that takes the core's place. */
  readonly source: string;
  /** Why `source` is not for boards, if it is not. */
  readonly boardRefusal?: InputError;
  /** That same source, evaluated here. Call it through `consult`, which limits its time and seeds it. */
  readonly run: GuardedRobogram;
}

interface LoadOptions {
  /** True by default. Otherwise any JavaScript passes, and what a board could not run is only a note. */
  readonly isForBoards?: boolean;
  /** Takes what the robogram writes with `console` when a robot is activated. */
  readonly onLog?: (text: string) => void;
  readonly onFile?: OnFile;
  readonly again?: RobogramGuard['again'];
}

/** What `oblivious` defines. `m` loads the module. */
type ObliviousRobogram = Robogram & { m(): Robogram; lastThrow?: { thrown: unknown; at: Error } };

/**
 * Runs before a robogram on the host, so that an activation leaves no global, timer or stray output behind, and cannot
 * end the program. It is one line, so that the bundle's lines keep their numbers.
 */
const HOST_PRELUDE =
  'var module={},globalThis=Object.create(this),global=globalThis;globalThis.console=console;' +
  'var setTimeout=()=>0,setInterval=setTimeout,setImmediate=setTimeout;' +
  'var process={__proto__:this.process,stdout:{write(text){console.log(String(text).trimEnd())}},' +
  'exit(){throw Error("a robogram cannot end the program. Return a destination.")}};' +
  `function ${ON_THROW}(thrown){gatherR2.lastThrow={thrown,at:Error()};return thrown}`;
const hostSource = ({ code }: Bundle): string =>
  oblivious(`${HOST_PRELUDE}return function(){\n${code}\nreturn module.exports}()`);

function locate(thrown: unknown, bundle: Bundle, { lastThrow }: ObliviousRobogram): string | undefined {
  const hasNoStack = !(thrown instanceof Error) && lastThrow?.thrown === thrown;
  const lines = framesOf(hasNoStack ? lastThrow?.at : thrown)
    .filter(({ script, line }) => script === SOURCE_NAME && line > LINES_BEFORE_SOURCE + 1)
    .map(({ line, column }) => bundle.sourceAt(line - LINES_BEFORE_SOURCE - 1, column - 1));
  const own = lines.find((line) => line && bundle.files.includes(line.file));
  return own && shownLine(own);
}

function thrownBy(work: () => void): unknown {
  let thrown: unknown;
  withinLimit(() => {
    try {
      work();
    } catch (error) {
      thrown = error;
    }
  });
  return thrown;
}

const ask = (robogram: Robogram, { xs, ys, counts, cell2, radius }: View) =>
  withOwnArrays(robogram)(xs, ys, counts, cell2, radius);

function checkLoads(file: string, bundle: Bundle, onHost: ObliviousRobogram): void {
  let kind: string | undefined;
  const thrown = thrownBy(() => (kind = typeof onHost.m()));
  if (kind === 'function') return;
  if (kind) {
    throw new InputError(
      `The default export of ${file} is not a function. Export (xs, ys, counts, cell2) => [x, y].`,
    );
  }
  const failure =
    thrown === undefined
      ? 'never finished loading'
      : `threw as it was loaded: ${messageOf(thrown).split('\n')[0]}`;
  throw new InputError(
    `${locate(thrown, bundle, onHost) ?? file} ${failure}. Fix the code outside its functions.`,
  );
}

const TRIAL: View = { xs: [0, 40, 0], ys: [0, 0, 30], counts: [1, 1, 1], cell2: 1 };

/**
 * Refuses a robogram that never answers, before it can hang a board. What a robogram throws is left to the run, which
 * can name the robot.
 */
function tryOut(run: GuardedRobogram): void {
  try {
    consult(run, 'grid', [{ view: TRIAL }]);
  } catch (error) {
    if (!(error instanceof RobogramError)) throw error;
    if (error.isEndless) throw new InputError(error.message);
  }
}

/** Whether one loaded module answers the same view differently. This finds state that reading the code misses. */
function changesItsAnswer(onHost: ObliviousRobogram): boolean {
  const [unseeded, answers] = [Math.random, new Set<string>()];
  Math.random = () => 0.25;
  thrownBy(() => {
    const module = onHost.m();
    for (let again = 0; again < 3; again++) answers.add(String(ask(module, TRIAL)));
  });
  Math.random = unseeded;
  return answers.size > 1;
}

function memoryNotes(file: string, bundle: Bundle, onHost: ObliviousRobogram): string[] {
  const write = writesToMemory(bundle.code).find(({ offset }) =>
    bundle.files.includes(bundle.sourceOf(offset).file),
  );
  const rule = 'Robots are oblivious: every activation starts from a fresh module, so nothing is remembered.';
  if (write)
    return [
      `${shownLine(bundle.sourceOf(write.offset))} writes to ${write.name}, outside the function. ${rule}`,
    ];
  return changesItsAnswer(onHost) ? [`${file} keeps something from one call to the next. ${rule}`] : [];
}

async function boardSource(path: string): Promise<string> {
  const code = await compileToEs5({ entry: path, global: 'gatherR2', reproducible: true });
  return oblivious(`${code}return gatherR2`);
}

function refusalOf(error: unknown): InputError {
  if (!(error instanceof InputError)) throw error;
  const isOfBoards = /\bboard\b/.test(error.message);
  return isOfBoards ? new InputError(error.message, { cause: 'robogram-not-for-boards' }) : error;
}

function notForBoardsNote(file: string, error: unknown, where = ''): string {
  if (!(error instanceof InputError)) throw error;
  return `${file} runs here, but would not fit a board${where}. ${error.message}`;
}

function sizeNotes(file: string, source: string): string[] {
  for (const drive of FIRMWARE_KINDS) {
    try {
      firmwareBundle(drive, source);
    } catch (error) {
      return [notForBoardsNote(file, error, drive === 'none' ? '' : ` with a ${drive} drive`)];
    }
  }
  return BOARD_KINDS.flatMap((board) => stackWarning(source, board) ?? []);
}

function consoleFor(onLog: (text: string) => void): Console {
  const write = (chunk: Buffer, _: unknown, done: () => void) => (
    onLog(String(chunk).replace(/\n$/, '')),
    done()
  );
  return new Console(new Writable({ write }));
}

/** Compiles a .ts or .js file that default-exports a robogram. What cannot run is an InputError. */
export async function loadRobogram(file: string, options: LoadOptions = {}): Promise<LoadedRobogram> {
  const { isForBoards = true, onLog, again = asCall } = options;
  if (!/(?<!\.d)\.m?[jt]s$/i.test(file)) {
    throw new InputError(
      `A robogram is a .ts or .js file of code, and ${file} is not. Name its source file.`,
    );
  }
  const [path, shown] = [resolve(file), shownPath(resolve(file))];
  const bundle = await bundleForHost(path, options.onFile);
  let boardRefusal: InputError | undefined;
  // What a board can run is run in that form everywhere, so that its last bits are the same everywhere.
  const source = await boardSource(path).catch((error: unknown) => {
    boardRefusal = refusalOf(error);
    if (isForBoards) throw boardRefusal;
    return hostSource(bundle);
  });
  const notes: string[] = [];
  if (boardRefusal) notes.push(notForBoardsNote(shown, boardRefusal));
  else if (!isForBoards) notes.push(...sizeNotes(shown, source));

  const onHost = definedBy(hostSource(bundle), { path }) as ObliviousRobogram;
  checkLoads(shown, bundle, onHost);
  let isQuiet = true;
  const guard: RobogramGuard = {
    within: withinLimit,
    setQuiet: (quiet) => (isQuiet = quiet),
    again,
    describe(thrown, view) {
      // The board's form has lost its lines and names, so the view is run once more in the form that has them.
      const told = thrownBy(() => ask(onHost, view));
      return `${(told !== undefined && locate(told, bundle, onHost)) || shown}: ${textOf(told ?? thrown)}`;
    },
  };
  const console = onLog && consoleFor((text) => isQuiet || onLog(text));
  const run = Object.assign(withOwnArrays(definedBy(source, { path, console })), { guard });
  tryOut(run);
  notes.unshift(...memoryNotes(shown, bundle, onHost));
  return { name: basename(file), path, notes, source, boardRefusal, run };
}

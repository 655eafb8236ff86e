// The dashboard of `gatherbot ui`, with its files on disk and its page behind a server.
import { statSync, unwatchFile, watchFile } from 'node:fs';
import { basename } from 'node:path';
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import { DEFAULT_EXAMPLE, startProblem } from '../files/layout/index.js';
import { createTrace } from '../files/trace/write.js';
import { spaceOf } from '../fleet/description.js';
import { layoutFor, constraintsFor } from '../fleet/room.js';
import { checkLayoutSource } from '../fleet/show.js';
import { InputError, messageOf } from '../system/errors.js';
import { readBytes } from '../system/text.js';
import { isTrace, openTrace, traceText } from '../export/open-trace.js';
import { MAX_TRACE_BYTES } from '../export/recording.js';
import { type DemonChoice } from './protocol.js';
import { rigFor, type Rigging } from './rigs.js';
import { startDashboard, type Dashboard } from './server.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8416;
/** Files are polled, since editors replace them in ways that a watcher loses track of. */
const POLL_MS = 300;

export interface Launch extends Rigging {
  /** A trace, or a layout: a file, an example or a generated one. */
  readonly source?: string;
  readonly robots?: number;
  readonly fit?: boolean;
  readonly cellMm?: number;
  readonly demon?: DemonChoice;
  readonly seed?: number;
  readonly port?: number;
  /** If given, runs are recorded, and it is told the path of each. */
  onTrace?(path: string): void;
  /** Loads `robogram` again, once one of its files has changed. */
  reload?(): Promise<LoadedRobogram | undefined>;
}

/** The trace that a name stands for, if it is one. A damaged one ends the command. */
async function traceIn(path?: string): Promise<{ name: string; text: string } | undefined> {
  let isFile = false;
  try {
    isFile = path !== undefined && statSync(path).isFile();
  } catch {
    // Reading it as a layout names the problem.
  }
  const bytes = isFile && readBytes(path!, MAX_TRACE_BYTES);
  if (!bytes || !isTrace(bytes, path!)) return undefined;
  await openTrace(bytes, path!);
  return { name: basename(path!), text: traceText(bytes, path!) };
}

/** Calls `onChange` for each change, one at a time. That gives the files to watch from then on. */
function follow(files: readonly string[], onChange: () => Promise<readonly string[]>): () => Promise<void> {
  let [watched, queue]: [readonly string[], Promise<void>] = [[], Promise.resolve()];
  const listener = () => void (queue = queue.then(onChange).then(watch));
  function watch(next: readonly string[]): void {
    for (const file of watched) if (!next.includes(file)) unwatchFile(file, listener);
    for (const file of next) if (!watched.includes(file)) watchFile(file, { interval: POLL_MS }, listener);
    watched = next;
  }
  watch(files);
  return async () => {
    watch([]);
    await queue;
    watch([]);
  };
}

export async function launchDashboard(launch: Launch): Promise<Dashboard> {
  const { fleet, demon, seed = 1, robots, cellMm, fit, port, onTrace, hasCamera, reload } = launch;
  const [isReal, space] = [fleet.kind === 'ble', spaceOf(fleet)] as const;
  let { robogram } = launch;
  /** Why the robogram's file does not load. Nothing runs meanwhile, or it would be stale code. */
  let problem: string | undefined;
  const hasOwnRobogram = robogram !== undefined;
  const trace = await traceIn(launch.source);
  const source = trace ? undefined : launch.source;
  const wishes = { robots, cellMm, fit, seed, robogram: robogram?.name };
  const given = await layoutFor(fleet, source, wishes);
  // Real bodies have to drive to a layout, once the page says so. Real points are simply told their cells.
  const constraints = isReal ? await constraintsFor(fleet, wishes) : undefined;
  const isDriven = constraints?.pitchMm !== undefined;
  if (given && isDriven) checkLayoutSource(given, constraints, seed, source);
  const [layout, realStart] = isReal && !isDriven ? [undefined, given] : [given, undefined];

  // Missing hardware ends the command here. A layout that cannot start, or a question, is for the page.
  let isForPage = !isReal && layout && startProblem(layout.robots, space, hasOwnRobogram) !== undefined;
  const first = isForPage
    ? undefined
    : await rigFor(launch, isReal ? realStart : layout, seed, async ({ isSure, text }) => {
        if ((isForPage = !isSure)) throw new InputError(text);
        return 'starts';
      }).catch((error: unknown) => {
        if (!isForPage) throw error;
      });
  const firstRigs = first ? [first] : [];

  const dashboard = await startDashboard({
    ...{ isReal, hasOwnRobogram, space, layout, demon, seed, hasCamera, trace },
    fleet: fleet.kind,
    constraints: isReal ? undefined : await constraintsFor(fleet, { cellMm }),
    source: basename(source ?? (robots === undefined ? DEFAULT_EXAMPLE : 'random')),
    port: port ?? USUAL_PORT,
    traces: onTrace && { create: () => createTrace(), onStarted: onTrace },
    orAnyPort: port === undefined,
    async rig(layout, seed, ask) {
      if (problem) throw new InputError(problem);
      return firstRigs.pop() ?? rigFor({ ...launch, robogram }, layout ?? realStart, seed, ask);
    },
  });
  if (!robogram || !reload) return dashboard;

  const { session } = dashboard;
  const unfollow = follow(robogram.files, async () => {
    const { name, files } = robogram!;
    if (isReal) {
      session.run.remark(
        `${name} has changed, but the boards run what they were flashed with. Quit, and flash them.`,
      );
      return files;
    }
    try {
      [robogram, problem] = [await reload(), undefined];
    } catch (error) {
      problem = messageOf(error);
    }
    await session.obey({ type: 'restart' });
    if (!problem) session.run.remark([`Loaded ${name} again.`, ...robogram!.notes].join(' '));
    return robogram!.files;
  });
  return { ...dashboard, close: () => unfollow().then(dashboard.close) };
}

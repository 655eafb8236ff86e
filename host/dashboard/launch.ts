// The dashboard of `gatherbot ui`, with its files on disk and its page behind a server.
import { type Stats, statSync, unwatchFile, watchFile } from 'node:fs';
import { basename } from 'node:path';
import { isTrace, openTrace, traceText } from '../export/open-trace.js';
import { MAX_TRACE_BYTES } from '../export/recording.js';
import { DEFAULT_EXAMPLE, startProblem } from '../files/layout/index.js';
import { createTrace } from '../files/trace/write.js';
import type { RunEnv } from '../run/env.js';
import { planRun } from '../run/plan.js';
import type { RunSpec } from '../run/spec.js';
import { readBytes } from '../system/text.js';
import { PAGE_FIXES } from './fixes.js';
import { type Dashboard, startDashboard } from './server.js';
import type { Session } from './session.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8416;
/** Files are polled, since editors replace them in ways that a watcher loses track of. */
const POLL_MS = 300;

interface LaunchOptions {
  readonly port?: number;
  /** If given, runs are recorded, and it is told the path of each. */
  onTrace?(path: string): void;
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

/** Calls `onChange`, one call at a time, when a file that was given to `watch` is changed, made or removed. */
function fileWatcher(onChange: () => Promise<void>) {
  const watched = new Set<string>();
  let queue = Promise.resolve();
  const listener = (now: Stats, before: Stats) => {
    // A file that does not exist is reported once as it is first watched.
    if (now.mtimeMs !== 0 || before.mtimeMs !== 0) queue = queue.then(onChange);
  };
  return {
    watch(path: string): void {
      if (!watched.has(path)) watchFile(path, { interval: POLL_MS, persistent: false }, listener);
      watched.add(path);
    },
    async close(): Promise<void> {
      await queue;
      for (const path of watched) unwatchFile(path, listener);
    },
  };
}

/** Starts a new run with the user's robogram as it now is, or shows why that does not load. */
async function reloadRobogram(session: Session, name: string): Promise<void> {
  const { runs } = session;
  const addNotice = (text: string) => runs.current.log.addNotice(text);
  if (runs.isReal)
    return addNotice(
      `${name} has changed, but the boards run what they were flashed with. Quit, and flash them.`,
    );
  try {
    const robogram = await runs.env.loadRobogram!(name, { isForBoards: runs.plan.fleet.kind !== 'ideal' });
    [runs.plan, runs.refusal] = [{ ...runs.plan, robogram }, undefined];
  } catch (error) {
    runs.refusal = error;
  }
  await session.obey({ type: 'restart' });
  const { name: file, notes = [] } = runs.plan.robogram!;
  if (!runs.refusal) addNotice([`Loaded ${file} again.`, ...notes].join(' '));
}

/** The spec's layout may also name a trace, which the pages then open with. */
export async function launchDashboard(
  spec: RunSpec,
  given: RunEnv,
  { port, onTrace }: LaunchOptions,
): Promise<Dashboard> {
  const trace = await traceIn(typeof spec.layout === 'string' ? spec.layout : undefined);
  const layout = trace ? undefined : spec.layout;
  // A load that fails tells its files too, those that do not exist yet among them: mending one must be noticed.
  const watcher = fileWatcher(() =>
    started.then(
      ({ session }) => reloadRobogram(session, spec.robogram!),
      () => {},
    ),
  );
  const env: RunEnv = {
    ...given,
    fixes: PAGE_FIXES,
    beforeRound: undefined,
    loadRobogram: (name, options) => given.loadRobogram!(name, { ...options, onFile: watcher.watch }),
  };
  const configPath = 'configPath' in spec.fleet ? spec.fleet.configPath : undefined;
  const name =
    typeof layout === 'string' ? layout : (configPath ?? (spec.robots ? 'random' : DEFAULT_EXAMPLE));
  const started: Promise<Dashboard> = planRun({ ...spec, layout }, env).then((plan) =>
    startDashboard(plan, env, {
      trace,
      source: basename(name),
      port: port ?? USUAL_PORT,
      orAnyPort: port === undefined,
      traces: onTrace && { create: () => createTrace(), onStarted: onTrace },
    }),
  );
  const dashboard = await started;
  const close = () => watcher.close().then(dashboard.close);

  // Missing hardware ends the command here. A layout that cannot start, or a question, is for the page.
  const { runs } = dashboard.session;
  const isForPage =
    !runs.isReal && startProblem(runs.plan.start!.robots, runs.plan.constraints) !== undefined;
  if (!isForPage) await runs.firstFleet.catch((error: unknown) => close().then(() => Promise.reject(error)));
  return { ...dashboard, close };
}

import { InputError } from '../system/errors.js';
import { fitIn } from '../files/layout/fit.js';
import { formatLayout, parseLayout, type Layout } from '../files/layout/index.js';
import { IS_TINY } from '../files/layout/parse.js';
import type { RunEvent } from '../model/events.js';
import { EMPTY_ROSTER, rosterAfter } from '../model/roster.js';
import { figureOf } from '../export/figure.js';
import type { LiveRun } from './live-run.js';
import type { Action } from '../system/local-server.js';
import { isTrace, openTrace } from '../export/open-trace.js';
import { MAX_TRACE_BYTES } from '../export/recording.js';
import { type Opened } from './protocol.js';
import { positionsOf } from '../export/positions.js';
import type { Recording } from '../export/recording.js';
import type { Session } from './session.js';
import { standalonePage } from '../export/standalone.js';
import { decodeText } from '../system/decode.js';

const nameIn = (query: URLSearchParams): string => (query.get('name') ?? 'The file').slice(0, 255);

/** Reading a long trace keeps the host busy, and a busy host could not pass on a Stop. */
function requireRest({ state }: Session): void {
  if (!state.isReal || !(state.isPlaying || state.isInRound)) return;
  throw new InputError('Pause the robots, and let them arrive, before you open or save a file.');
}

/** A page has no flags, so a layout that needs `--fit` gets it. Its notes say so. */
function layoutIn({ layoutOptions, run, options }: Session, bytes: Uint8Array, name: string): Layout {
  const layout = parseLayout(bytes, name, layoutOptions);
  if (!layout.notes.includes(IS_TINY)) return layout;
  return parseLayout(bytes, name, {
    ...layoutOptions,
    fit: fitIn(run.show?.constraints ?? options.constraints ?? {}),
  });
}

async function open(session: Session, bytes: Uint8Array, name: string): Promise<Opened> {
  requireRest(session);
  if (isTrace(bytes, name)) {
    const recording = await openTrace(bytes, name);
    await session.run.pause();
    session.publish();
    return { recording };
  }
  const layout = layoutIn(session, bytes, name);
  await session.open(layout, name);
  return { notes: layout.notes };
}

/** The run so far, with the end that it would have if it were closed now. */
function traceOf({ log: { events }, recording }: LiveRun): string {
  if (events.length === 0) throw new InputError('No run has started, so there is no trace to save.');
  const end: RunEvent[] =
    events.at(-1)?.type === 'end' ? [] : [recording?.end ?? { type: 'end', outcome: 'stopped' }];
  return [...events, ...end].map((event) => `${JSON.stringify(event)}\n`).join('');
}

function startOf({ header }: Recording): string {
  const { names, positions } = rosterAfter(EMPTY_ROSTER, header);
  return formatLayout({ robots: positions, names, cellMm: header.cellMm ?? 1 });
}

/** The text of a file made from the trace that the page sends along, or else from the live run. */
async function save(session: Session, trace: Uint8Array, query: URLSearchParams): Promise<string> {
  requireRest(session);
  const [format, name, isLive] = [query.get('format'), nameIn(query), trace.length === 0];
  if (format === 'jsonl') return isLive ? traceOf(session.run) : decodeText(trace, name).text;
  if (format === 'csv' && isLive && session.layout) return formatLayout(session.layout);
  const recording = isLive ? session.run.recording : await openTrace(trace, name);
  if (!recording) throw new InputError('No run has started, so there is nothing to save.');
  if (format === 'csv') return startOf(recording);
  if (format === 'positions') return positionsOf(recording);
  if (format === 'svg') return figureOf(recording);
  if (format === 'html') return standalonePage(recording, name);
  throw new InputError('Choose csv, positions, jsonl, svg or html.');
}

/** Files pass through the page both ways, so the page can never name a path on the host. */
export function fileActions(session: Session): Map<string, Action> {
  const maxBytes = MAX_TRACE_BYTES;
  return new Map<string, Action>([
    ['/open', { maxBytes, handle: (body, query) => open(session, body, nameIn(query)) }],
    ['/trace', { maxBytes: 0, handle: async () => session.options.trace?.text ?? '' }],
    ['/save', { maxBytes, handle: (body, query) => save(session, body, query) }],
  ]);
}

import { figureOf } from '../export/figure.js';
import { isTrace, openTrace } from '../export/open-trace.js';
import { positionsOf } from '../export/positions.js';
import { MAX_TRACE_BYTES, type Recording } from '../export/recording.js';
import { standalonePage } from '../export/standalone.js';
import { isKind } from '../files/kinds.js';
import { fitIn } from '../files/layout/fit.js';
import { formatLayout, type Layout, parseLayout } from '../files/layout/index.js';
import { IS_TINY } from '../files/layout/parse.js';
import type { RunEvent } from '../model/events.js';
import { EMPTY_ROSTER, rosterAfter } from '../model/roster.js';
import { decodeText } from '../system/decode.js';
import { GatherbotError, InputError, messageOf } from '../system/errors.js';
import type { Action } from '../system/local-server.js';
import { worded } from '../system/problem.js';
import type { LiveRecording } from './live-recording.js';
import type { Opened } from './protocol.js';
import type { Session } from './session.js';

const nameIn = (query: URLSearchParams): string => (query.get('name') ?? 'The file').slice(0, 255);

/** Reading a long trace keeps the host busy, and a busy host could not pass on a Stop. */
function requireRest({ state, runs }: Session): void {
  if (!runs.isReal || !(state.isPlaying || state.isInRound)) return;
  throw new InputError('Pause the robots, and let them arrive, before you open or save a file.');
}

/** The page has no option for scaling, so a layout that needs it is scaled to the table. Its notes say so. */
function layoutIn({ constraints }: Session, bytes: Uint8Array, name: string): Layout {
  const layout = parseLayout(bytes, name, constraints);
  if (!layout.notes.includes(IS_TINY)) return layout;
  return parseLayout(bytes, name, { ...constraints, fit: fitIn(constraints) });
}

async function open(session: Session, bytes: Uint8Array, name: string): Promise<Opened> {
  requireRest(session);
  if (isTrace(bytes, name)) {
    const recording = await openTrace(bytes, name, session.runs.plan.robogram);
    await session.runs.current.pause();
    session.publish();
    return { recording };
  }
  const layout = layoutIn(session, bytes, name);
  await session.open(layout, name);
  const isConfig = isKind(decodeText(bytes, name).text, name, 'config');
  const notes = [
    ...(isConfig ? [`${name} is a fleet's config. Only its robots' starts are used.`] : []),
    ...layout.notes,
  ];
  return { notes: notes.map((note) => worded(note, session.runs.env.fixes)) };
}

/** The run so far, with the end that it would have if it were closed now. */
function traceOf({ events, recording }: LiveRecording): string {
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
  const { current, plan } = session.runs;
  if (format === 'jsonl') return isLive ? traceOf(current.log) : decodeText(trace, name).text;
  if (format === 'csv' && isLive && session.layout) return formatLayout(session.layout);
  const recording = isLive ? current.log.recording : await openTrace(trace, name, plan.robogram);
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
  const refuse = (error: unknown, name = '') => {
    if (!(error instanceof GatherbotError)) throw error;
    const message = messageOf(error, session.runs.env.fixes);
    throw new InputError(message.includes(name) ? message : `${name}: ${message}`);
  };
  const openNamed = (body: Uint8Array, name: string) =>
    open(session, body, name).catch((error) => refuse(error, name));
  return new Map<string, Action>([
    ['/open', { maxBytes, handle: (body, query) => openNamed(body, nameIn(query)) }],
    ['/trace', { maxBytes: 0, handle: async () => session.options.trace?.text ?? '' }],
    ['/save', { maxBytes, handle: (body, query) => save(session, body, query).catch(refuse) }],
  ]);
}

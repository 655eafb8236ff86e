// The address bar and the tab's history, kept in step with what is on screen.
import { hashOf, LINK_KEYS, type LinkedRun, runIn, textOfStep } from './spec-link.js';

/** Browsers limit what an entry of the history may hold. */
const MOST_TRACE_BYTES = 4 * 2 ** 20;
const RETRY_MS = 1000;

/** What one entry of the history stands for. */
export interface Entry {
  readonly run: LinkedRun;
  /** The name of the trace that is shown in front of the run. */
  readonly replay?: string;
}

/** What no link can hold, and this tab keeps beside it. */
interface EntryState {
  readonly runHash: string;
  readonly trace?: ArrayBuffer;
}

/** Whether `next` is the same work as `last`, taken further. Anything else leaves `last` for Back to return to. */
function continues(last: Entry, next: Entry): boolean {
  const setUp = ({ run: { layout, bodies, choices, isAsync }, replay }: Entry) =>
    `${hashOf({ layout, bodies, choices, isAsync })} ${replay}`;
  const steps = ({ run }: Entry) => (run.steps ?? []).map((step) => `${textOfStep(step)} `).join('');
  const isRestarted = last.run.isPartial && !next.run.isPartial;
  return setUp(last) === setUp(next) && steps(next).startsWith(steps(last)) && !isRestarted;
}

export function urlOf({ run, replay }: Entry): string {
  const url = new URL(location.href);
  // A run may also be given after the ?, where it would outlive its replacement.
  for (const key of LINK_KEYS) if (url.searchParams.has(key)) url.searchParams.delete(key);
  url.hash = replay === undefined ? hashOf(run) : `${new URLSearchParams({ replay })}`;
  return url.href;
}

export class Address {
  /** Absent from a navigation until the first `write`. */
  private entry?: Entry;
  private state?: EntryState;
  private retry?: ReturnType<typeof setTimeout>;

  /** What the user has navigated to. The next `write` takes its place. Throws if the link cannot be read. */
  read(): Entry & Pick<EntryState, 'trace'> {
    this.entry = undefined;
    clearTimeout(this.retry);
    const { runHash = '', trace } = (history.state ?? {}) as Partial<EntryState>;
    const replay = new URLSearchParams(location.hash.slice(1)).get('replay') ?? undefined;
    return { run: runIn(replay === undefined ? location : { search: '', hash: runHash }), replay, trace };
  }

  /** With `isPassing`, the last entry is not worth going back to. `trace` gives what the link cannot hold. */
  write(entry: Entry, { isPassing, trace }: { isPassing: boolean; trace?: Promise<Blob> }): void {
    const isNew = this.entry !== undefined && !isPassing && !continues(this.entry, entry);
    this.entry = entry;
    this.state = { runHash: hashOf(entry.run), trace: trace && !isNew ? this.state?.trace : undefined };
    this.commit(isNew ? 'pushState' : 'replaceState');
    void trace
      ?.then(async (blob) => {
        const bytes = blob.size <= MOST_TRACE_BYTES ? await blob.arrayBuffer() : undefined;
        if (this.entry !== entry) return;
        this.state = { ...this.state!, trace: bytes };
        this.commit('replaceState');
      })
      .catch(() => {}); // The fleet was changed meanwhile.
  }

  private commit(method: 'pushState' | 'replaceState'): void {
    const url = urlOf(this.entry!);
    clearTimeout(this.retry);
    try {
      history[method](this.state, '', url);
    } catch {
      // A frame may forbid it, and browsers turn down or ignore a burst of changes.
    }
    if (location.href !== url) this.retry = setTimeout(() => this.commit(method), RETRY_MS);
  }
}

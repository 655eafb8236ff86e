import { Icon } from '../icon.js';
import type { DashboardStore } from '../store.js';
import { useWatch } from '../watch.js';
import type { WebApp } from './web-app.js';

const CLOSES_MENU = { popovertarget: 'more', popovertargetaction: 'hide' } as const;

const offerOfTrace = (store: DashboardStore) => ({
  label: 'Save the trace',
  take: () => void store.save('jsonl'),
});

/** Copies the link to the run on screen, and says what it leaves out. */
async function share({ store, shownRun, url }: WebApp): Promise<void> {
  if (store.replay)
    return store.tell(
      'A link cannot hold a replay. Hand out its trace instead.',
      'warning',
      offerOfTrace(store),
    );
  const isCopied = await navigator.clipboard?.writeText(url).then(
    () => true,
    () => false,
  );
  const done = `The link is ${isCopied ? 'copied' : 'in the address bar'}`;
  if (shownRun?.isPartial) {
    const gap = `a robot was stopped on its way, disturbed or lost in round ${shownRun.gapRound}`;
    const text = `${done}, but it cannot hold the whole run: ${gap}, which would not happen again. The trace holds it all.`;
    store.tell(text, 'warning', offerOfTrace(store));
  } else if (shownRun?.isPlanned) {
    const text = `${done}. It starts the robots on these places. For the same rounds as here, copy it once they have arrived.`;
    store.tell(text, 'info');
  } else store.tell(`${done}. It gives this run, round for round.`, 'success');
}

export function MoreMenu({ app }: { app: WebApp }) {
  const mode = useWatch(app, () => app.mode);
  return (
    <>
      <button
        class="square"
        aria-label="More"
        title="Bodies, and a link"
        popovertarget="more"
        disabled={mode === 'boards'}
      >
        <Icon name="wait" />
      </button>
      <div id="more" class="menu" popover="auto">
        <button {...CLOSES_MENU} onClick={() => void app.simulate(mode === 'points')}>
          {mode === 'points' ? 'Simulate bodies on wheels' : 'Simulate points'}
        </button>
        <button {...CLOSES_MENU} onClick={() => void share(app)}>
          Copy a link <Icon name="link" />
        </button>
      </div>
    </>
  );
}

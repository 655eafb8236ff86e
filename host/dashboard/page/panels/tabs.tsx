import type { DashboardStore, Tab } from '../store.js';
import { Icon } from '../icon.js';
import { Eyes } from './eyes.js';
import { FleetPanel } from './fleet.js';
import { Why } from './why.js';

const TITLES: Record<Tab, string> = { why: 'Why', eyes: 'Robot’s eyes', fleet: 'Fleet' };
const TABS = Object.keys(TITLES) as Tab[];

export function Tabs({ store }: { store: DashboardStore }) {
  const { player, isGuessing } = store;
  const shown = player ? store.tab : 'fleet';

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowLeft: TABS.length - 1, ArrowRight: 1 }[event.key];
    if (!step || !player) return;
    const tab = TABS[(TABS.indexOf(shown) + step) % TABS.length];
    store.set({ tab });
    document.getElementById(`tab-${tab}`)?.focus();
    event.preventDefault();
  }

  return (
    <div class="card tabs">
      <div role="tablist" aria-label="Details" onKeyDown={onKeyDown}>
        {TABS.map((tab) => (
          <button
            id={`tab-${tab}`}
            role="tab"
            aria-selected={tab === shown}
            aria-controls="panel"
            tabindex={tab === shown ? 0 : -1}
            disabled={!player && tab !== shown}
            onClick={() => store.set({ tab })}
          >
            {TITLES[tab]}
          </button>
        ))}
      </div>
      <div
        id="panel"
        class={`panel ${shown}-panel`}
        role="tabpanel"
        aria-labelledby={`tab-${shown}`}
        tabindex={0}
      >
        {isGuessing && shown !== 'fleet' && (
          <div class="empty">
            <Icon name="guess" />
            <p>This would give the answer away. It comes back when you press Play.</p>
          </div>
        )}
        {player && !isGuessing && shown === 'why' && <Why player={player} />}
        {player && !isGuessing && shown === 'eyes' && <Eyes store={store} player={player} />}
        {shown === 'fleet' && <FleetPanel store={store} />}
      </div>
    </div>
  );
}

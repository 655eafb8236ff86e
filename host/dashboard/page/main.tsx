import { render } from 'preact';
import type { Recording } from '../../export/recording.js';
import { App } from './app.js';
import { DashboardStore } from './store.js';
import { HostLink } from './host-link.js';
import { Player } from './player.js';
import { listenForDrops, listenForKeys } from './shortcuts.js';

function openStore(): DashboardStore {
  // An exported page carries its run with it, and has no host.
  const embedded = document.getElementById('run')?.textContent;
  if (!embedded) return new DashboardStore(new HostLink());
  const { name, recording } = JSON.parse(embedded) as { name: string; recording: Recording };
  return new DashboardStore(undefined, { name, player: new Player(recording, false) });
}

const store = openStore();
listenForKeys(store);
if (store.link) listenForDrops(store);
render(<App store={store} />, document.getElementById('app')!);

import { render } from 'preact';
import { App } from '../app.js';
import { SetupScreen } from '../setup/screen.js';
import { listenForDrops, listenForKeys } from '../shortcuts.js';
import { Controls } from './controls.js';
import { WebApp } from './web-app.js';

const app = new WebApp();
listenForKeys(app.store);
listenForDrops(app.store);
render(
  <App store={app.store}>
    <Controls app={app} />
  </App>,
  document.getElementById('app')!,
);

app.watch(() => app.boardSetup.set({ isRunning: app.mode === 'boards' }));
render(
  <SetupScreen
    setup={app.boardSetup}
    start={(fleet, env) => app.runBoards(fleet, env)}
    stopRun={() => app.store.stop()}
    endRun={() => void app.simulate()}
  />,
  document.body.appendChild(document.createElement('div')),
);

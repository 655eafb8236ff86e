import { render } from 'preact';
import { App } from '../app.js';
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

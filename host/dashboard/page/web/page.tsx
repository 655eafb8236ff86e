import { render } from 'preact';
import { App } from '../app.js';
import { listenForDrops, listenForKeys } from '../shortcuts.js';
import { Controls } from './controls.js';
import { Site } from './site.js';

const site = new Site();
listenForKeys(site.desk);
listenForDrops(site.desk);
render(
  <App desk={site.desk}>
    <Controls site={site} />
  </App>,
  document.getElementById('app')!,
);

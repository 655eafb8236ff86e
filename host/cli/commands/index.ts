import type { Command } from 'commander';

/** In the order that --help lists them. Each is loaded only when it is needed, which keeps start-up short. */
export const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  run: () => import('./run.js'),
  ui: () => import('./ui.js'),
  page: () => import('./page.js'),
  demo: () => import('./demo.js'),
  arrange: () => import('./arrange.js'),
  examples: () => import('./examples.js'),
  replay: () => import('./replay.js'),
  export: () => import('./export.js'),
  scan: () => import('./scan.js'),
  flash: () => import('./flash/index.js'),
  doctor: () => import('./doctor/index.js'),
  calibrate: () => import('./calibrate.js'),
  markers: () => import('./markers.js'),
  locate: () => import('./locate.js'),
  ask: () => import('./ask.js'),
  check: () => import('./check.js'),
  sweep: () => import('./sweep.js'),
  impossibility: () => import('./impossibility.js'),
};

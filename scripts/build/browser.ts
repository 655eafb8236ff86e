// The scripts and styles that the command serves to a browser.
import { copyFileSync } from 'node:fs';
import { build as bundle } from 'esbuild';

const DASHBOARD = 'host/dashboard/page';
const CAMERA = 'host/camera/page';

export const FOR_BROWSERS = {
  tsconfig: 'tsconfig.page.json',
  bundle: true,
  minify: true,
  target: ['chrome114', 'firefox125', 'safari17'],
};
const SERVED = { ...FOR_BROWSERS, format: 'esm', loader: { '.html': 'copy' } } as const;

export async function build(): Promise<void> {
  await bundle({
    ...SERVED,
    entryPoints: [
      { in: `${DASHBOARD}/main.tsx`, out: 'page' },
      { in: `${DASHBOARD}/styles/page.css`, out: 'page' },
      { in: `${DASHBOARD}/index.html`, out: 'index' },
    ],
    outdir: 'dist/dashboard',
    banner: { js: '/*! Includes Preact, MIT licence, Copyright (c) 2015-present Jason Miller */' },
  });
  await bundle({
    ...SERVED,
    // The detector is in the worker alone, which is fetched when a camera is started.
    entryPoints: ['view.tsx', 'view.css', 'worker.ts', 'alone.ts', 'alone.css', 'index.html'].map(
      (file) => `${CAMERA}/${file}`,
    ),
    outdir: 'dist/camera',
    target: ['chrome114', 'firefox132', 'safari17'],
    banner: {
      js: '/*! May include Preact and ml-matrix (MIT licence) and js-aruco2 (see js-aruco2.txt). */',
    },
  });
  copyFileSync('node_modules/js-aruco2/LICENSE.txt', 'dist/camera/js-aruco2.txt');
}

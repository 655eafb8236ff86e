// The files that the camera view fetches from beside its own.

export const startDetector = (): Worker =>
  new Worker(new URL('worker.js', import.meta.url), { type: 'module' });

export const STYLE_URL: string | undefined = new URL('view.css', import.meta.url).href;

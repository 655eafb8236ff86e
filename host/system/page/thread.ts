let scriptUrl: string | undefined;

/** Runs the web page's own script in a worker, so that no second file is needed. The name tells it what to do. */
export function startThread(name: 'fleet' | 'detector'): Worker {
  scriptUrl ??= URL.createObjectURL(
    new Blob([document.getElementById('program')!.textContent], { type: 'text/javascript' }),
  );
  return new Worker(scriptUrl, { name });
}

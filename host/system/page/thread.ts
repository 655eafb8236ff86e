let scriptUrl: string | undefined;

/** Runs the web page's own script again in a worker, which tells by its name what to do. It needs no second file. */
export function startThread(name: 'fleet' | 'detector'): Worker {
  scriptUrl ??= URL.createObjectURL(
    new Blob([document.getElementById('program')!.textContent], { type: 'text/javascript' }),
  );
  return new Worker(scriptUrl, { name });
}

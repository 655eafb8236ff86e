/**
 * The files of host/, by the start of their paths, that may use Node. All the others also run in the web page: they
 * reach one of these only through `import()`, on a path that the page never takes, unless it has a `.web.ts` twin.
 */
export const NEEDS_NODE = [
  'index.ts',
  'cli/',
  ...['clients', 'launch', 'server'].map((name) => `dashboard/${name}.ts`),
  'export/gif.ts',
  'lab/',
  'run/files-env.ts',
  ...['ble-setup', 'camera-doctor'].map((name) => `fleet/${name}.ts`),
  ...['board/desktop/', 'chip/', 'espruino.ts'].map((name) => `simulator/${name}`),
  ...['locate.ts', 'photo.ts', 'print/lettering.ts', 'print/pdf.ts', 'serve.ts'].map(
    (name) => `camera/${name}`,
  ),
  'table/tracker/feed.ts',
  ...[
    'compile/',
    'driver/load.ts',
    'robogram/guard.ts',
    'robogram/promises.ts',
    'robogram/memory.ts',
    'doctor/computer.ts',
    'doctor/report.ts',
  ].map((name) => `boards/${name}`),
  ...['adapter', 'bluez', 'connection', 'radio', 'scanner', 'stack'].map((name) => `radio/ble/${name}.ts`),
  ...['edit', 'encoding', 'key', 'load', 'stops'].map((name) => `files/config/${name}.ts`),
  ...['layout/load', 'trace/replay-file', 'trace/write'].map((name) => `files/${name}.ts`),
  ...['assets', 'files', 'local-server', 'paths', 'programs', 'realm', 'text', 'time-limit', 'turns'].map(
    (name) => `system/${name}.ts`,
  ),
].map((start) => `host/${start}`);

import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = dirname(fileURLToPath(import.meta.url));

/** Tests import the source and get the built module: it is what ships, and Node runs it faster than Vite does. */
const builtModules = {
  name: 'built-modules',
  enforce: 'pre',
  resolveId(name, importer) {
    if (!importer || !name.startsWith('.') || !name.endsWith('.js')) return undefined;
    const built = join(root, 'dist', relative(root, resolve(dirname(importer), name)));
    return existsSync(built) ? built : undefined;
  },
};

// `--mode slow` and `--mode install` choose the tests that would take `npm test` over three minutes.
// `--mode proof` chooses those that need Coq.
export default defineConfig(({ mode }) => ({
  plugins: [builtModules],
  test: {
    server: { deps: { external: [/\/dist\/(host|shared)\//] } },
    include: [`test/**/*.${mode}.ts`],
    env: {
      // No test may reach a developer's real adapter.
      DBUS_SYSTEM_BUS_ADDRESS: 'unix:path=/nonexistent/gatherbot-bus',
      NOBLE_BINDINGS: 'dbus',
      // No test uses TLS, and reading extra certificates slows the start of every child process.
      NODE_EXTRA_CA_CERTS: '',
    },
    // Only there to end a hang: no test is judged by its speed.
    testTimeout: mode === 'install' ? 900_000 : 300_000,
    hookTimeout: 150_000,
    // Many tests wait on child processes, so it pays to have more workers than cores.
    maxWorkers: availableParallelism() + 1,
    // No test mocks a module, and loading everything afresh for each file would double the time.
    isolate: false,
    unstubEnvs: true,
  },
}));

import { existsSync } from 'node:fs';
import { NEEDS_NODE } from './scripts/needs-node.js';

/** From the top. A folder of host/ imports only those after it, types included. */
const LAYERS = [
  'cli',
  'dashboard',
  'export',
  'lab',
  'run',
  'fleet',
  'simulator',
  'camera',
  'table',
  'boards',
  'radio',
  'files',
  'model',
  'system',
];

const inLayers = (layers) => `^host/(${layers.join('|')})/`;
const startingWith = (starts) => `^(${starts.join('|')})`;
const hasTwin = (path) => path.endsWith('.ts') && existsSync(path.replace(/ts$/, 'web.ts'));
const inThePage = { path: '^host/', pathNot: startingWith(NEEDS_NODE) };
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    rule('no-circle', {}, { circular: true }),
    rule('every-file-has-a-layer', { path: '^host/', pathNot: [inLayers(LAYERS), '^host/index.ts$'] }, {}),
    rule('every-import-has-a-layer', {}, { path: '^host/', pathNot: inLayers(LAYERS) }),
    ...LAYERS.slice(1).map((layer, i) =>
      rule(
        `${layer}-imports-only-downwards`,
        { path: inLayers([layer]) },
        { path: inLayers(LAYERS.slice(0, i + 1)) },
      ),
    ),
    rule('only-cli-parses-flags', { pathNot: inLayers(['cli']) }, { path: 'node_modules/commander/' }),
    rule('model-does-no-io', { path: inLayers(['model']) }, { dependencyTypes: ['core'] }),
    rule('page-imports-no-node', inThePage, { dependencyTypes: ['core'] }),
    rule('page-imports-no-node-library', inThePage, {
      path: 'node_modules/(ws|koffi|@stoprocent|dbus-next)/',
      dependencyTypesNot: ['type-only'],
    }),
    rule('page-reaches-node-only-on-demand', inThePage, {
      path: startingWith(NEEDS_NODE.filter((path) => !hasTwin(path))),
      dynamic: false,
      dependencyTypesNot: ['type-only'],
    }),
    rule('shared-imports-nothing', { path: '^shared/' }, { pathNot: '^shared/' }),
    rule(
      'firmware-imports-only-shared',
      { path: '^firmware/' },
      { pathNot: '^(shared|firmware)/', couldNotResolve: false, dependencyTypesNot: ['require'] },
    ),
    rule('host-loads-only-built-firmware', { path: '^host/' }, { path: '^firmware/' }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};

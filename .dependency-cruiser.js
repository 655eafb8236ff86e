/** From the top. A folder of host/ imports only those after it, types included. */
const LAYERS = [
  'cli',
  'dashboard',
  'lab',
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

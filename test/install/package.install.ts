// Slow, and needs the npm registry, so `npm run test:install` runs it and `npm test` does not.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../host/system/paths.js';
import { scratch } from '../support/cli.js';

const sh = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** From a clone in which nothing has been run. */
function packed() {
  const folder = scratch();
  sh(folder, 'git', 'clone', packagePath(), '.');
  const [{ filename }] = JSON.parse(sh(folder, 'npm', 'pack', '--json'));
  return join(folder, filename);
}

async function dashboardUrl(cwd, bin) {
  const child = spawn(bin, ['ui', '--port', '0'], { cwd });
  onTestFinished(() => void child.kill());
  let text = '';
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    const url = /(http:\/\/\S+)\s/.exec((text += chunk))?.[1];
    if (url) return url;
  }
  throw new Error(`ui printed no address: ${text}`);
}

test.for([
  ['a packed file', packed],
  ['a git URL', () => `git+${pathToFileURL(packagePath())}`],
])('installed from %s, the command and the library work', async ([, source]) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  sh(cwd, 'npm', 'install', source());
  const bin = join(cwd, 'node_modules/.bin/gatherbot');
  const json = (...args) => JSON.parse(sh(cwd, bin, ...args, '--json'));

  expect(json('run', '--trace', 'run.jsonl').outcome).toBe('gathered');
  expect(json('run', '--bodies').outcome).toBe('gathered');
  expect(json('check', '--grid', '3', '--robots', '3').violations).toBe(0);
  const robogram = 'node_modules/gatherbot/examples/robograms/centre-of-gravity.ts';
  expect(json('run', '--robogram', robogram, '--demon', 'fsync').outcome).toBe('gathered');
  sh(cwd, bin, 'export', 'run.jsonl', '--out', 'run.html');
  sh(cwd, bin, 'markers', '--out', 'markers.pdf');
  sh(cwd, bin, 'export', 'run.jsonl', '--out', 'run.gif');
  const read = (name) => readFileSync(join(cwd, name), 'latin1');
  expect(read('run.html')).toMatch(/^<!doctype html>/i);
  expect(read('markers.pdf')).toMatch(/^%PDF-/);
  expect(read('run.gif')).toMatch(/^GIF89a/);

  // PDF's built-in fonts have no Cyrillic, so fontkit draws this name from a font in the user's folder.
  const font = join(cwd, '.local/share/fonts/inter.ttf');
  cpSync(join(cwd, 'node_modules/gatherbot/dist/vendor/inter-cyrillic-600-normal.woff2'), font);
  writeFileSync(join(cwd, 'names.json'), JSON.stringify({ robots: [{ name: 'Жук', markerId: 4 }] }));
  const printed = spawnSync(bin, ['markers', '--config', 'names.json', '--out', 'names.pdf'], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, HOME: cwd },
  });
  expect(printed.status, printed.stderr).toBe(0);
  expect(printed.stdout + printed.stderr).not.toMatch(/No installed font/);
  expect(read('names.pdf')).toMatch(/^%PDF-/);

  const url = await dashboardUrl(cwd, bin);
  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())[1];
  expect((await fetch(new URL(script, url))).status).toBe(200);

  writeFileSync(
    join(cwd, 'use.ts'),
    "import { replayTrace, type Replay } from 'gatherbot';\n" +
      "const replay: Replay = await replayTrace('run.jsonl');\nconsole.log(replay.outcome);\n",
  );
  sh(cwd, 'node_modules/.bin/tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', 'use.ts');
  expect(sh(cwd, process.execPath, 'use.js')).toBe('gathered\n');

  writeFileSync(
    join(cwd, 'core.ts'),
    "import { gatherR2, smallestEnclosingCircle } from 'gatherbot/core';\n" +
      'const radius: number = smallestEnclosingCircle([0, 6], [0, 8]).radius;\n' +
      'console.log(radius, String(gatherR2([0, 6], [0, 8], [1, 2], 1)));\n',
  );
  sh(cwd, 'node_modules/.bin/tsc', '--strict', '--module', 'nodenext', '--target', 'es2022', 'core.ts');
  expect(sh(cwd, process.execPath, 'core.js')).toBe('5 6,8,1\n');

  // The uploader is bundled, so none of its optional drivers is installed.
  const drivers = ['espruino', '@abandonware', 'node-ble', 'peerjs-on-node'];
  expect(drivers.filter((name) => existsSync(join(cwd, 'node_modules', name)))).toEqual([]);

  const notices = read('node_modules/gatherbot/dist/vendor/NOTICES.txt').split('\n');
  expect(notices).toEqual(expect.arrayContaining(['pdf-lib', 'fontkit', '@fontsource/inter', 'gifenc']));
  expect(parseInt(sh(cwd, 'du', '-sm', 'node_modules'))).toBeLessThanOrEqual(85);
});

test('the example of replay tests passes against the packed package, and its types hold', () => {
  const cwd = scratch();
  cpSync(packagePath('examples/replay-tests'), cwd, { recursive: true });
  sh(cwd, 'npm', 'install', packed(), '@types/node@20');
  const { numPassedTests, numTotalTests } = JSON.parse(
    sh(cwd, 'npm', 'test', '-s', '--', '--reporter', 'json'),
  );
  expect([numPassedTests, numTotalTests]).toEqual([5, 5]);
  const options = ['--strict', '--noEmit', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2022'];
  sh(cwd, 'node_modules/.bin/tsc', ...options, 'replay.test.ts', 'robogram.ts');
});

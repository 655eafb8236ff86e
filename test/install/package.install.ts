// Slow, and needs the npm registry, so `npm run test:install` runs it and `npm test` does not.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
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
  expect(['run.html', 'markers.pdf'].filter((name) => !existsSync(join(cwd, name)))).toEqual([]);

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

  // The uploader is bundled, so none of its optional drivers is installed.
  const drivers = ['espruino', '@abandonware', 'node-ble', 'peerjs-on-node'];
  expect(drivers.filter((name) => existsSync(join(cwd, 'node_modules', name)))).toEqual([]);
});

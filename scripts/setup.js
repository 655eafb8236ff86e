// Makes a fresh clone usable: installs when packages are missing, builds when the source has changed.
// It runs before any dependency is there, so it is plain JavaScript on Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'dist/.stamp';
const TSX = 'node_modules/tsx/dist/cli.mjs';
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function run(command, args, options) {
  // Progress goes to standard error, so `npm start -s -- --json` prints JSON alone.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  const locked = readJson('package-lock.json').packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === locked[`node_modules/${name}`]?.version;
  });
}

function sourceHash() {
  const files = ['shared', 'firmware', 'host', 'scripts']
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => statSync(path).isFile());
  const hash = createHash('sha256');
  for (const file of [...files.sort(), 'package.json', 'tsconfig.json']) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

// npm prepares after an install, whose choice of versions stands, and before `npm pack`, when there may have been none.
if (process.argv.includes('--prepare') ? !existsSync(TSX) : !isInstalled()) {
  console.error('Installing packages...');
  // Everything needed ships prebuilt. The install scripts only compile radio drivers that go unused.
  // The last two flags undo what an npm that runs this script may pass down.
  run('npm ci --include=dev --ignore-scripts --no-dry-run --no-global', [], { shell: true });
}

const hash = sourceHash();
if (process.argv.includes('--force') || !existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== hash) {
  console.error('Building...');
  run(process.execPath, [TSX, 'scripts/build.ts']);
  writeFileSync(STAMP, hash);
}

// A full disk is imitated by a limit of 0 on the size of files, which makes every write fail as it would there.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ensureKey } from '../../../host/files/config/key.js';
import { saveFile } from '../../../host/system/files.js';
import { packagePath } from '../../../host/system/paths.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { MINIMAL_TRACE } from '../dashboard/support.js';

const posixTest = test.skipIf(process.platform === 'win32');
const MAIN = packagePath('dist/host/cli/main.js');

const shell = (cwd, script, ...words) =>
  spawnSync('sh', ['-c', script, 'sh', process.execPath, ...words], { cwd, encoding: 'utf8' });
const onFullDisk = (cwd, ...words) => shell(cwd, 'trap "" XFSZ; ulimit -f 0; exec "$@"', ...words);

posixTest.each([
  ['export t.jsonl --out old.svg', 'old.svg'],
  ['page --out old.html', 'old.html'],
  ['run line --fleet ideal --trace old.jsonl', 'old.jsonl'],
  ['sweep --robots 3 --runs 1 --out old', 'old.csv'],
  ['doctor --report old.json', 'old.json'],
])('on a full disk, `%s --force` leaves the old file whole, and no draft', (line, name) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 't.jsonl'), MINIMAL_TRACE);
  writeFileSync(join(cwd, name), 'mine');
  const { status, stderr } = onFullDisk(cwd, MAIN, ...line.split(' '), '--force');
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(`Cannot write ${name}`) });
  expect(readFileSync(join(cwd, name), 'utf8')).toBe('mine');
  expect(readdirSync(cwd).toSorted()).toEqual([name, 't.jsonl']);
});

posixTest(
  'a key that cannot be written leaves no file, and the empty one of an earlier release is no key',
  () => {
    const cwd = scratch();
    const [config, keyFile] = [{ path: join(cwd, 'flash.config.json') }, join(cwd, '.gatherbot/fleet.key')];
    mkdirSync(join(cwd, '.gatherbot'));
    writeFileSync(join(cwd, '.gatherbot/.gitignore'), '*\n');
    const script = `import(process.argv[1]).then(({ ensureKey }) => ensureKey(${JSON.stringify(config)}))`;
    expect(onFullDisk(cwd, '-e', script, packagePath('dist/host/files/config/key.js')).stderr).toMatch(
      /Cannot write .*fleet\.key/,
    );
    expect(existsSync(keyFile)).toBe(false);

    writeFileSync(keyFile, '');
    const { key, isNew } = ensureKey(config);
    expect([isNew, readFileSync(keyFile, 'utf8'), statSync(keyFile).mode & 0o777]).toEqual([
      true,
      `${key}\n`,
      0o600,
    ]);
  },
);

posixTest('a replaced file keeps its permissions, and a link to it stays a link', () => {
  const [real, link] = ['real', 'link'].map((name) => join(scratch(), name));
  writeFileSync(real, 'old');
  chmodSync(real, 0o640);
  symlinkSync(real, link);
  saveFile(link, 'new', { force: true });
  expect([readFileSync(real, 'utf8'), statSync(real).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual(
    ['new', 0o640, true],
  );
});

posixTest.each(['trap "" XFSZ; ulimit -f 0; exec "$@" > out', 'touch out; exec "$@" 1< out'])(
  'a standard output that cannot be written is named, and is no fault in gatherbot: %s',
  (script) => {
    for (const words of [['examples'], ['examples', 'ring'], ['run', '--no-trace', '--json']]) {
      const { status, stderr } = shell(scratch(), script, MAIN, ...words);
      expect({ status, stderr }).toEqual({
        status: 2,
        stderr: expect.stringMatching(/^gatherbot: Cannot write the standard output.*\n$/),
      });
    }
  },
);

const ENDLESS =
  'async function wait() { while (true) await null }\nexport default (xs, ys) => (wait(), [xs[1], ys[1]])';
const LATER =
  'const again = () => queueMicrotask(again);\nexport default (xs) => (xs.length === 2 && again(), [0, 0])';
const RUN = 'run square --fleet ideal --no-trace';
const ASK = 'ask {"xs":[0,4],"ys":[0,0],"counts":[1,2]}';

test.for([
  [RUN, ENDLESS, /no answer within 3 s[^]*endless chain of promises/],
  [ASK, LATER, /no answer within 3 s[^]*endless chain of promises/],
  ['check --grid 2 --robots 3 --workers 1', LATER, /no answer within 3 s/],
  [RUN, 'export default async function () { throw new Error("oops") }', /answered a promise/],
  ['check --grid 2 --robots 3 --workers 1', 'export default async () => { throw 1 }', /answered a promise/],
  [
    ASK,
    'const fail = async () => { throw 1 };\nexport default () => (fail(), null.x)',
    /threw[^]*mine.js:2: TypeError/,
  ],
])('`%s` ends with the cause for a robogram that makes promises (%#)', async ([line, source, cause]) => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'mine.js'), source);
  const { status, stdout, stderr } = await gatherbot([...line.split(' '), '--robogram', 'mine.js'], { cwd });
  expect(stdout + stderr).toMatch(cause);
  expect(stderr).not.toContain('fault in gatherbot');
  expect(status).not.toBe(0);
});

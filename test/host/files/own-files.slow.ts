// Every file that gatherbot writes, given back to it in each place where it takes a file.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ensureKey } from '../../../host/files/config/key.js';
import { poseStoreOf } from '../../../host/files/config/stops.js';
import { packagePath } from '../../../host/system/paths.js';
import { browserTest, sharedBrowser } from '../../support/browser.js';
import { gatherbot } from '../../support/cli.js';
import { PAGE_URL, says } from '../dashboard/web/support.js';

const cwd = mkdtempSync(join(tmpdir(), 'gatherbot-'));
const newPage = sharedBrowser();
const KEY_FILE = '.gatherbot/fleet.key';
let key;

const NO_LAYOUTS = {
  'sweep.csv': "the table of a sweep's results",
  'sweep-runs.csv': "the table of a sweep's results",
  'sweep.svg': 'an SVG picture',
  'run.svg': 'an SVG picture',
  'run.gif': 'a GIF picture',
  'run.html': 'a web page',
  'markers.pdf': 'a PDF document',
  'flash.config.json': "a fleet's config",
  [KEY_FILE]: 'a fleet key',
  '.gatherbot/stops.json': 'the record of where robots last stopped',
  'result.json': "a command's JSON output",
};

beforeAll(() => {
  const command = (line) =>
    execFileSync(process.execPath, [packagePath('dist/host/cli/main.js'), ...line.split(' ')], { cwd });
  const config = { path: join(cwd, 'flash.config.json') };
  writeFileSync(config.path, '{"robots": [{"name": "a"}, {"name": "b"}, {"name": "c"}]}');
  key = ensureKey(config).key;
  poseStoreOf(config).write(
    ['a', 'b', 'c'].map((name, i) => ({ name, pose: [i, 0, 0], placeMm: [i, i * i] })),
  );
  writeFileSync(
    join(cwd, 'result.json'),
    command('run square --fleet ideal --demon fsync --trace run.jsonl --json'),
  );
  for (const format of ['csv', 'svg', 'gif', 'html']) command(`export run.jsonl --out run.${format}`);
  command('sweep --robots 3 --demons fsync --runs 2');
  command('markers --out markers.pdf');
  writeFileSync(join(cwd, 'wide.csv'), 'x,y\n0,0\n90,0\n0,90000\n');
}, 300_000);
afterAll(() => rmSync(cwd, { recursive: true }));

test.each([...Object.entries(NO_LAYOUTS), ['run.jsonl', 'a trace']])(
  'run names %s as %s',
  async (file, kind) => {
    const { status, stderr } = await gatherbot(['run', file], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${file} is ${kind}, not a`)]);
  },
);

test('the positions open as their start, and a start that cannot run is refused by name', async () => {
  const { stdout, stderr } = await gatherbot(['run', 'run.csv', '--fleet', 'ideal', '--json'], { cwd });
  expect([JSON.parse(stdout).robots, stderr]).toEqual([4, expect.stringContaining('"round" is "0"')]);
  expect((await gatherbot(['run', 'wide.csv'], { cwd })).stderr).toContain('wide.csv: The table is too wide');
});

test.each([
  'markers --out other.pdf --config FILE',
  'run square --script FILE',
  'run square --robogram FILE',
  'run square --robogram key.js',
  'run square --bodies --drive key.js',
  'replay FILE',
  'export FILE --out other.svg',
  'ask FILE',
  'locate FILE',
])('%s refuses a key by name, and quotes none of it', async (line) => {
  writeFileSync(join(cwd, 'key.js'), `${key}\n`);
  const { status, stdout, stderr } = await gatherbot(line.replace('FILE', KEY_FILE).split(' '), { cwd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/fleet\.key|key\.js/)]);
  expect(stdout + stderr).not.toMatch(/[0-9a-f]{8}/);
});

test('a table is exported for more robots than a picture shows', async () => {
  const robots = Array.from({ length: 1001 }, (_, i) => [i, (i * i) % 1009]);
  const header = { type: 'header', format: 'gatherbot-trace', version: 1, space: 'plane', robots };
  writeFileSync(join(cwd, 'many.jsonl'), `${JSON.stringify(header)}\n`);
  expect((await gatherbot(['export', 'many.jsonl', '--out', 'many.csv'], { cwd })).status).toBe(0);
  expect(readFileSync(join(cwd, 'many.csv'), 'utf8').trim().split('\n')).toHaveLength(1002);
  expect((await gatherbot(['export', 'many.jsonl', '--out', 'many.svg'], { cwd })).status).toBe(2);
});

browserTest()('the page opens each file as what it is, or names and refuses it', async () => {
  const page = await newPage({ reducedMotion: 'reduce' });
  await page.goto(PAGE_URL);
  await says(page, 'Press Play');
  const open = async (file, text) => {
    await page.locator('.actions > input[type=file]').setInputFiles(join(cwd, file));
    await page.getByText(text).first().waitFor();
    expect(await page.locator('body').innerText()).not.toContain(key.slice(20, 28));
  };
  await open('run.csv', 'Only the 4 rows where "round" is "0" are read');
  await expect.poll(() => page.locator('[data-robot]').count(), { timeout: 30_000 }).toBe(4);
  for (const [file, kind] of Object.entries(NO_LAYOUTS))
    await open(file, `${file.split('/').at(-1)} is ${kind}`);
  await open('wide.csv', /wide\.csv: The table is too wide/);
  await open('run.jsonl', 'Replay of');
});

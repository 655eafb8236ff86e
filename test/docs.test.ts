import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../host/system/paths.js';

const INDEX = 'docs/README.md';

const textOf = (page) => readFileSync(packagePath(page), 'utf8');
const proseOf = (page) => textOf(page).replace(/^```[^]*?^```/gm, '');
const { files, scripts } = JSON.parse(textOf('package.json'));

const manual = readdirSync(packagePath('docs'), { recursive: true })
  .map((name) => `docs/${name.replaceAll(sep, '/')}`)
  .filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...manual];

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([text, file, anchor]) => ({
    text,
    target: file ? posix.join(posix.dirname(page), file) : page,
    anchor,
  }));

function isShipped(path) {
  const holds = (entry) => `${path}/`.startsWith(`${entry}/`);
  const excluded = files.filter((entry) => entry.startsWith('!')).map((entry) => entry.slice(1));
  // npm packs these three whatever `files` says.
  return ['README.md', 'LICENSE', 'package.json', ...files].some(holds) && !excluded.some(holds);
}

test.for(pages)('%s links only to what the installed package holds', (page) => {
  const dead = linksOf(page).filter(
    ({ target, anchor }) =>
      !isShipped(target) ||
      !existsSync(packagePath(target)) ||
      (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(dead.map(({ text }) => text)).toEqual([]);
});

test.for(pages)('%s names only scripts that exist', (page) => {
  const named = [...textOf(page).matchAll(/npm run ([\w:-]+)/g)].map(([, name]) => name);
  expect(named.filter((name) => !scripts[name])).toEqual([]);
});

test('the index links to every page', () => {
  const listed = [INDEX, ...linksOf(INDEX).map(({ target }) => target)];
  expect(manual).toContain('docs/internals/architecture.md');
  expect(manual.filter((page) => !listed.includes(page))).toEqual([]);
});

test("no user's page cites the test data, which is not in the package", () => {
  const forUsers = pages.filter((page) => !page.startsWith('docs/internals/'));
  expect(forUsers.filter((page) => textOf(page).includes('shared/data'))).toEqual([]);
});

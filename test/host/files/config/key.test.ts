import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ensureKey, isKeyExposed, keyPath, loadKey } from '../../../../host/files/config/key.js';
import { scratch } from '../../../support/cli.js';
import { programTest } from '../../../support/needs.js';

const somewhere = () => ({ path: join(scratch(), 'flash.config.json') });

test('each fleet gets one key, once', () => {
  const config = somewhere();
  expect(() => loadKey(config)).toThrow(
    expect.objectContaining({
      problems: [{ text: expect.stringContaining('no fleet key'), cause: 'no-key' }],
    }),
  );
  const { key, isNew } = ensureKey(config);
  expect([key.length, isNew]).toEqual([64, true]);
  expect(ensureKey(config)).toEqual({ key, isNew: false });
  expect(ensureKey(somewhere()).key).not.toBe(key);
});

test.skipIf(process.platform === 'win32')(
  'only its owner can read the key, even one that was copied in',
  () => {
    const config = somewhere();
    ensureKey(config);
    expect(statSync(keyPath(config)).mode & 0o777).toBe(0o600);
    chmodSync(keyPath(config), 0o644);
    expect(isKeyExposed(config)).toBe(true);
    ensureKey(config);
    expect(isKeyExposed(config)).toBe(false);
  },
);

programTest('git')("git leaves the key out of the user's own repository", () => {
  const config = somewhere();
  const git = (...args) => execFileSync('git', args, { cwd: join(config.path, '..'), encoding: 'utf8' });
  git('init', '--quiet');
  writeFileSync(config.path, '{}');
  ensureKey(config);
  git('add', '--all');
  expect(git('ls-files')).toBe('flash.config.json\n');
});

test('a damaged key is neither shown nor replaced', () => {
  const config = somewhere();
  const half = ensureKey(config).key.slice(0, 32);
  writeFileSync(keyPath(config), half);
  expect(() => ensureKey(config)).toThrow('is damaged');
  expect(() => ensureKey(config)).not.toThrow(half);
  expect(readFileSync(keyPath(config), 'utf8')).toBe(half);
});

// Boards as the release at commit 704e65b left them, each with the entry of the config that it was flashed from.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { imageFor } from '../../../support/boards.js';
import { ADDRESSES, benchOf } from './bench.js';

const RELEASED = JSON.parse(readFileSync(new URL('fixtures/704e65b.json', import.meta.url), 'utf8'));

test.each(Object.entries(RELEASED))(
  'a %s board of 704e65b is updated, and keeps its key and the bytes of its settings',
  async (_drive, { robot, files }) => {
    const image = imageFor(robot);
    expect(files[image.settings.name]).toBe(image.settings.content);
    const bench = await benchOf(files);
    expect(await bench.flash(ADDRESSES[0], image)).toMatchObject({ outcome: 'flashed', isKeyNew: false });
    expect(bench.boards[0].files.get('gb.key')).toBe(files['gb.key']);
    expect((await bench.open()).firmwareCrc).toBe(image.firmware.crc);
  },
);

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import MemoryMap from 'nrf-intel-hex';
import { expect, test } from 'vitest';
import { packagePath } from '../../../../host/system/paths.js';
import { chipTest, testEachChip } from '../../../support/chip.js';
import { IMAGE_FILES } from '../../../support/chip-rig.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { application, START } from './application.js';
import { compareWithOracle } from './oracle.js';

const puckTest = chipTest('puckjs');

function fileOf(name, content) {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

const triangle = () => fileOf('three.csv', 'x,y\n0,0\n180,0\n0,135\n');
const run = (image, flags = [], options = {}) =>
  gatherbot(['run', triangle(), '--fleet', 'chip', '--image', image, '--no-trace', ...flags], options);

async function resultOf(image, ...flags) {
  const { status, stdout, stderr } = await run(image, ['--json', ...flags]);
  expect(status, stderr + stdout).toBe(0);
  expect(stderr).not.toContain('The chip of');
  return JSON.parse(stdout);
}

puckTest('gathers over a faulty radio, and a seed repeats the run to the instruction', async () => {
  const flags = ['--loss', '0.2', '--duplicate', '0.1', '--reboot', '0.02', '--seed', '5'];
  const [result, again] = await Promise.all([1, 2].map(() => resultOf(IMAGE_FILES.puckjs, ...flags)));
  expect(result).toMatchObject({ outcome: 'gathered', point: [0, 0], fleet: 'chip', violations: [] });
  expect(result.chip.leastFreeStackBytes).toBeGreaterThan(2500);
  expect(result.chip.leastFreeStackBytes).toBeLessThan(12_000);
  expect(result.chip.peakBlocks).toBeGreaterThan(100);
  expect(result.chip.slowestAnswerMs).toBeGreaterThan(15);
  expect(again).toEqual(result);
});

// Between them: PWM and plain levels, and pins that an MDBT42Q does not have free.
for (const [kind, drive] of [
  ['puckjs', 'servo'],
  ['mdbt42q', 'dc'],
  ['microbit2', 'servo'],
]) {
  chipTest(kind)(`${kind}: gathers bodies with a ${drive} drive`, async () => {
    const result = await resultOf(IMAGE_FILES[kind], '--bodies', '--drive', drive);
    expect(result).toMatchObject({ outcome: 'gathered', point: [0, 0], disturbances: 0, violations: [] });
  });
}

puckTest("runs a user's robogram, and sums up the chip's figures in words", async () => {
  const robogram = packagePath('examples/robograms/centre-of-gravity.ts');
  const { stdout } = await run(IMAGE_FILES.puckjs, ['--robogram', robogram, '--demon', 'fsync']);
  expect(stdout).toMatch(/\(60, 45\)/);
  expect(stdout).toMatch(/[\d,]+ bytes of stack free.* [\d,]+ blocks.* [\d,]+ ms/);
});

testEachChip('answers seeded views as the oracle does', async (kind) => {
  expect((await compareWithOracle(kind, 12)).differing).toEqual([]);
});

const looping = () =>
  fileOf('loop.hex', new MemoryMap([[START, Uint8Array.from(application('PUCKJS'))]]).asHexString());

puckTest('gives up on an image that never starts', async () => {
  expect(await run(looping())).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('does not start'),
  });
});

test('says what to get: exit 3 for no image or no library, and 2 for a wrong image', async () => {
  const failure = (status, text) => ({ status, stderr: expect.stringMatching(text) });
  expect(await gatherbot(['run', '--fleet', 'chip'])).toMatchObject(failure(3, /--image[^]*espruino.com/));
  expect(await run('absent.zip')).toMatchObject(failure(3, /absent.zip[^]*espruino.com/));
  const env = { UNICORN_LIBRARY: 'absent.so' };
  expect(await run(looping(), [], { env })).toMatchObject(failure(3, /libunicorn2|koffi/));
  expect(await run(triangle())).toMatchObject(failure(2, /not a DFU/));
  expect(await gatherbot(['run', '--image', looping()])).toMatchObject(failure(2, /--fleet chip/));
});

// Stack and memory on the emulated chip, with Espruino's real images.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadRobogram } from '../../host/boards/compile/robogram.js';
import { estimatedStackBytes, stackWarning } from '../../host/boards/compile/stack.js';
import { RemoteRobot } from '../../host/boards/remote-robot.js';
import { seededRandom } from '../../host/model/random.js';
import { SPACES } from '../../host/model/space.js';
import { packagePath } from '../../host/system/paths.js';
import * as drive from '../../shared/wire/drive.js';
import { encodeCell } from '../../shared/wire/messages.js';
import { MOVE, REPORT, STOP } from '../../shared/wire/protocol.js';
import { written } from '../host/boards/compile/files.js';
import { chipTest, flashedChip, testEachChip } from '../support/chip.js';
import { gatherbot } from '../support/cli.js';
import { choosingAmong, deepFunction, SHAPE_NAMES } from '../support/deep-robograms.js';
import { oracle } from '../support/oracle.js';
import { cocircularView, uniformView } from '../support/views.js';
import { DRIVE_KINDS, DRIVES } from '../../host/files/config/drives.js';

const LEAST_FREE_BYTES = 2500;
const viewOf = (xs, ys, cell2 = 1) => ({ xs, ys, counts: xs.map(() => 1), cell2 });
const TRIANGLE = viewOf([0, -11357, -5487], [0, 1993, -9045]);
const WITH_CENTRE = viewOf([0, 100, 100, 0, 50, 20], [0, 0, 100, 100, 50, 30]);
const PINS = {
  stepper: { left: ['D3', 'D4', 'D5', 'D7'], right: ['D14', 'D15', 'D16', 'D17'] },
  servo: { left: ['D30'], right: ['D31'] },
  dc: { left: ['D28', 'D29'], right: ['D30', 'D31'] },
  'pwm-dir': { left: ['D14', 'D3', 'D4'], right: ['D15', 'D5', 'D7'] },
};
const random = seededRandom(1, 'stack');
const LARGE = [uniformView(random, 64), cocircularView(random, 64)];

/** The two builds use stack alike, and this board has less. */
const onSmallerStack = chipTest('mdbt42q');

const folder = packagePath('examples/robograms');
const shipped = readdirSync(folder, { recursive: true })
  .filter(
    (name) => name.endsWith('.ts') && readFileSync(join(folder, name), 'utf8').includes('export default'),
  )
  .sort();

for (const name of shipped) {
  testEachChip(`${name} answers as on the host, with stack to spare`, async (kind) => {
    const { source, run } = await loadRobogram(join(folder, name));
    expect(stackWarning(source, kind)).toBeUndefined();
    const rig = await flashedChip(kind, { robogramCode: source });
    for (const view of [TRIANGLE, WITH_CENTRE, ...(name.includes('all-rules') ? [LARGE[0]] : [])]) {
      const { answer, leastFreeStackBytes } = await rig.look(view);
      expect(answer).toEqual(SPACES.grid.answerOf(run(view.xs, view.ys, view.counts, view.cell2)));
      expect(leastFreeStackBytes).toBeGreaterThanOrEqual(LEAST_FREE_BYTES);
      expect(rig.board.chip.stack.totalBytes - leastFreeStackBytes).toBeLessThan(estimatedStackBytes(source));
    }
  });
}

onSmallerStack('the estimate is above the stack that is used, by less than a quarter', async () => {
  const functions = SHAPE_NAMES.flatMap((shape) => [1, 3].map((levels) => deepFunction(shape, levels)));
  const rig = await flashedChip('mdbt42q', { robogramCode: choosingAmong(functions) });
  for (const [cell2, code] of functions.entries()) {
    const { leastFreeStackBytes } = await rig.look({ ...LARGE[0], cell2 });
    const usedBytes = rig.board.chip.stack.totalBytes - leastFreeStackBytes;
    const ratio = estimatedStackBytes(choosingAmong([code])) / usedBytes;
    expect(ratio, code).toBeGreaterThan(1);
    expect(ratio, code).toBeLessThan(1.25);
  }
});

testEachChip('a board that runs out of stack or memory says which, and starts afresh', async (kind) => {
  // Nested functions would not do: their scopes fill a micro:bit's memory before its larger stack.
  const recursing = (call) => `function(){function f(){return 1+${call}}f()}`;
  const hungry = 'function(){for(var a=[];;)a.push(new Uint8Array(999))}';
  const catching = (code) => `function(xs){try{(${code})(xs)}catch(e){}return[1,2,3]}`;
  const cases = [
    [recursing('f()'), 'stack'],
    [catching(hungry), 'memory'],
    [catching(recursing('[1].map(f)')), 'stack'],
    ['function(){for(var a=[];;)a.push(1.5)}', 'memory'],
  ];
  const robogramCode = choosingAmong([...cases.map(([code]) => code), deepFunction('calls', 0)]);
  const rig = await flashedChip(kind, { robogramCode });
  const robot = new RemoteRobot('ada', [0, 0], rig.link);
  const look = (cell2) => rig.clock.drive(robot.look({ ...TRIANGLE, cell2 }));
  for (const [i, [, shortage]] of cases.entries()) {
    await expect(look(i)).rejects.toThrow(`Robot ada ran out of ${shortage} on a view of 3 towers.`);
    await rig.wait(6000);
  }
  expect(await look(cases.length)).toEqual([1, 2, 3]);
});

for (const kind of DRIVE_KINDS.filter((one) => DRIVES[one].wiring)) {
  onSmallerStack(
    `with a ${kind} drive, 2,500 bytes of stack stay free and under 1,100 blocks are used`,
    async () => {
      const rig = await flashedChip('mdbt42q', { robot: { drive: kind, pins: PINS[kind] } });
      await rig.request(REPORT);
      const correction = drive.encodeCorrection([0.1, 0.1, 0.1]);
      const keepDriving = async (times) => {
        while (times--) {
          rig.link.send(drive.CORRECTION, correction);
          await rig.wait(drive.CORRECTION_MS);
        }
      };
      for (const view of [...LARGE, WITH_CENTRE]) {
        const route = drive.encodeWaypoints([2, 0, 4, 1, 30, 30]);
        await rig.request(drive.FOLLOW, Uint8Array.of(...correction, ...route));
        await keepDriving(3);
        // Long enough for the watchdog, so that the next two start the motors again.
        await rig.wait(600);
        await rig.request(drive.EXTEND, drive.encodeWaypoints([50, 0]));
        await rig.wait(600);
        await keepDriving(2);
        await rig.request(drive.SPIN, drive.encodeSpin([0.5, -0.5, 2]));
        await keepDriving(3);
        await rig.request(drive.HALT);
        await rig.request(MOVE, encodeCell([1, 2]));
        const worst = rig.board.figures;
        const { answer, ...looking } = await rig.look(view);
        expect(answer).toEqual(oracle(view).answer);
        for (const { leastFreeStackBytes, peakBlocks } of [worst, looking]) {
          expect(peakBlocks).toBeLessThan(1100);
          expect(leastFreeStackBytes).toBeGreaterThanOrEqual(LEAST_FREE_BYTES);
        }
        await rig.request(STOP);
      }
    },
  );
}

test('flash warns for the boards of its config alone, and goes on', async () => {
  const robogram = written({
    'deep.js': `export default (xs) => [xs.map(() => xs.map(() => xs.map(() => xs.map(() => 1)))).length, 0, 1];`,
  });
  const flash = (board) => {
    const config = written({ 'flash.config.json': JSON.stringify({ robots: [{ name: 'ada', board }] }) });
    return gatherbot(['flash', '--dry-run', '--config', config, '--robogram', robogram]);
  };
  const [small, large] = await Promise.all([flash('mdbt42q'), flash('puckjs')]);
  expect(small).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/too deep for MDBT42Q.* has 7712/),
  });
  expect(large).toMatchObject({ status: 0, stderr: '' });
});

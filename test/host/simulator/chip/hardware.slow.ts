// The emulator itself, through what Espruino does with each part of the chip.
import { expect } from 'vitest';
import { blankChip, chipTest, testEachChip } from '../../../support/chip.js';

const test = chipTest('puckjs');
const changesOf = ({ pins }, name) => pins.filter(({ pin }) => pin === name);
const kindsOf = ({ incidents }) => incidents.map(({ kind }) => kind);
const later = (code) => `setTimeout(()=>{${code}},200)`;

testEachChip('boots, and its gauges agree with Espruino, with no symbols', async (kind) => {
  const rig = await blankChip(kind);
  const { stack, blocks, memory } = rig.board.chip;
  const { total, stackEndAddress, board } = await rig.evaluate(
    'Object.assign(process.memory(),{board:process.env.BOARD})',
  );
  expect(board).toBe(kind.toUpperCase());
  expect(blocks.total).toBe(total);
  expect(memory.u32(0x1f000) - stack.totalBytes).toBe(stackEndAddress);

  // A flat string of zeros looks most like free blocks.
  const atRest = blocks.used;
  const grown = await rig.evaluate(
    '(function(m){return global.a=new Uint8Array(2600),global.b=Array(300).fill(0.5),process.memory().usage-m})(process.memory().usage)',
  );
  expect(grown).toBeGreaterThan(500);
  expect(Math.abs(blocks.used - atRest - grown)).toBeLessThan(10);
  await rig.evaluate('(delete global.a,delete global.b)');
  expect(blocks.peak).toBeGreaterThanOrEqual(blocks.used + grown - 10);

  rig.board.restartFigures();
  const free = await rig.evaluate('(function f(n){return n?f(n-1):process.memory().stackFree})(2)');
  expect(rig.board.figures.leastFreeStackBytes).toBeLessThanOrEqual(free);
  expect(rig.board.figures.leastFreeStackBytes).toBeGreaterThan(free - 600);
  expect(rig.incidents).toEqual([]);
});

test('computes in doubles as Node does, wherever a slice ends', async () => {
  const rig = await blankChip('puckjs');
  const work = '(function(x){for(var i=1;i<300;i++)x=(x*1.37+i/7)%1000;return Math.floor(x*1e6)})(0.5)';
  expect(await rig.evaluate(work)).toBe((0, eval)(work));
});

test('times pulses on TIMER1, whose interrupt overtakes busy JavaScript', async () => {
  const rig = await blankChip('puckjs');
  await rig.evaluate('(digitalPulse(D30,1,[5,10,20]),function(t){while(getTime()<t);}(getTime()+0.05))');
  const changes = changesOf(rig, 'D30');
  expect(changes.map(({ value }) => value)).toEqual([1, 0, 1, 0]);
  expect(changes[2].atMs - changes[1].atMs).toBeCloseTo(10, 0);
  expect(changes[3].atMs - changes[2].atMs).toBeCloseTo(20, 0);
});

test('takes an interrupt that the program sets pending at once', async () => {
  const rig = await blankChip('puckjs');
  // Thumb code: str r1, [r0]; nop; nop; ldr r0, [r0]; ands r0, r1; bx lr.
  const code =
    'E.toFlatString(new Uint8Array(new Uint16Array([24577,48896,48896,26624,16392,18288]).buffer))';
  const stillPending = `E.nativeCall(1,"int(int,int)",${code})(0xe000e200|0,1<<20)`;
  expect(await rig.evaluate(`[1,2,3,4,5].map(()=>${stillPending})`)).toEqual([0, 0, 0, 0, 0]);
  expect(rig.incidents).toEqual([]);
});

test('shows PWM from its registers, and lets go of the pin with the power', async () => {
  const rig = await blankChip('puckjs');
  await rig.evaluate('analogWrite(D31,0.075,{freq:50})');
  const { value, freqHz } = changesOf(rig, 'D31').at(-1);
  expect(value).toBeCloseTo(0.075, 3);
  expect(freqHz).toBeCloseTo(50);
  rig.board.powerOff();
  expect(changesOf(rig, 'D31').at(-1).value).toBe(0);
});

test('passes each press of the button to a watch', async () => {
  const rig = await blankChip('puckjs');
  await rig.evaluate('setWatch(()=>LED3.toggle(),BTN1,{repeat:true,edge:"rising"})');
  for (const lit of [1, 0]) {
    rig.board.pressButton();
    await rig.wait(300);
    expect(changesOf(rig, 'LED3').at(-1).value).toBe(lit);
  }
});

test('drives D28 if D29, and not D28, is high at boot', async () => {
  for (const [high, levels] of [
    [29, [1]],
    [28, []],
  ]) {
    const rig = await blankChip('puckjs', { isOn: false });
    rig.board.setInput(high, true);
    await rig.board.powerOn();
    expect(await rig.evaluate('1+1')).toBe(2);
    expect(changesOf(rig, 'D28').map(({ value }) => value)).toEqual(levels);
  }
});

test('has a watchdog that outlasts a reboot, but not its own bite', async () => {
  const rig = await blankChip('puckjs');
  await rig.evaluate(`(E.enableWatchdog(1,false),${later('E.kickWatchdog();E.reboot()')})`);
  await rig.wait(4000);
  expect(kindsOf(rig)).toEqual(['reset', 'watchdog']);
  expect(rig.incidents[1].atMs - rig.incidents[0].atMs).toBeCloseTo(1000, -1);
});

test('keeps flash over a power cut, with the write in progress half done', async () => {
  const rig = await blankChip('puckjs');
  const { chip } = rig.board;
  const zeros = () => chip.memory.flash.filter((byte) => byte === 0).length;
  await rig.evaluate('require("Storage").write("kept","yes")');
  const before = zeros();
  await rig.evaluate(later('require("Flash").write(new Uint8Array(2048),0x75000)'));
  while (!chip.isWritingFlash) await rig.wait(1);
  await rig.wait(15);
  rig.board.powerOff();
  expect(zeros() - before).toBeGreaterThan(500);
  expect(zeros() - before).toBeLessThan(1500);
  await rig.board.powerOn();
  expect(await rig.evaluate('require("Storage").read("kept")')).toBe('yes');
});

test('names a hard fault, and is then silent', async () => {
  const rig = await blankChip('puckjs');
  await rig.evaluate(later('peek32(0x30000000)'));
  await rig.wait(500);
  expect(rig.incidents).toMatchObject([
    { kind: 'hard-fault', detail: expect.stringMatching(/read near 0x/) },
  ]);
  await expect(rig.evaluate('1')).rejects.toThrow('not advertising');
});

test('names a stack overflow', async () => {
  const rig = await blankChip('puckjs');
  // Thumb code that pushes for ever: push {r0-r7, lr}, and branch back.
  await rig.evaluate(later('E.nativeCall(1,"void()",E.toFlatString([255,181,253,231]))()'));
  await rig.wait(300);
  expect(kindsOf(rig)[0]).toBe('stack-overflow');
  expect(rig.board.figures.leastFreeStackBytes).toBe(0);
});

test('reports a SoftDevice call that it does not model, and fails it', async () => {
  const rig = await blankChip('puckjs');
  await expect(rig.evaluate('NRF.setScan(()=>{})')).rejects.toThrow();
  expect(rig.incidents).toMatchObject([{ kind: 'unmodelled', detail: 'SVC 0x8a' }]);
});

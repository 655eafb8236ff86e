// What sets the micro:bit's chip apart: its second port, its pins' numbers, its buttons its display and its I2C bus.
import { expect } from 'vitest';
import { BOARDS } from '../../../../host/files/config/boards.js';
import { encodeCell } from '../../../../shared/wire/messages.js';
import { MOVE, REPORT } from '../../../../shared/wire/protocol.js';
import { blankChip, chipTest, flashedChip } from '../../../support/chip.js';

const test = chipTest('microbit2');
const SET_UP = 'I2C1.setup({scl:D19,sda:D20})';

/** A device that acknowledges every byte, and keeps those of each transfer. */
function recorder() {
  const transfers = [];
  let [wasSclHigh, wasSdaHigh, bits, pulls] = [true, true, [], false];
  function device(isSclHigh, isSdaHigh) {
    if (isSclHigh && wasSclHigh && wasSdaHigh && !isSdaHigh) {
      transfers.push([]);
      bits = [];
    } else if (isSclHigh && !wasSclHigh) bits.push(Number(isSdaHigh));
    else if (!isSclHigh && wasSclHigh) {
      pulls = transfers.length > 0 && bits.length === 8;
      if (pulls) transfers.at(-1).push(parseInt(bits.join(''), 2));
      if (bits.length === 9) bits = [];
    }
    [wasSclHigh, wasSdaHigh] = [isSclHigh, isSdaHigh];
    return pulls;
  }
  return { transfers, device };
}

test("tells of each free pin by Espruino's number", async () => {
  const rig = await blankChip('microbit2');
  const names = BOARDS.microbit2.freePins.map((pin) => `D${pin}`);
  await rig.evaluate(`[${names},D16].forEach(pin=>pin.set())`);
  expect(rig.pins.map(({ pin }) => pin)).toEqual(names);
  expect(rig.board.chip.outputOn(BOARDS.microbit2.chipPins[16])).toBeUndefined();
  await rig.evaluate('analogWrite(D13,0.25,{freq:50})');
  expect(rig.pins.at(-1)).toMatchObject({ pin: 'D13', value: expect.closeTo(0.25, 2) });
});

test('has a button that is low when pressed', async () => {
  const rig = await blankChip('microbit2');
  expect(await rig.evaluate('(n=0,setWatch(()=>n++,BTN1,{repeat:true,edge:"rising"}),BTN1.read())')).toBe(
    false,
  );
  rig.board.pressButton();
  await rig.wait(300);
  expect(await rig.evaluate('n')).toBe(1);
});

test('carries bytes to and from a device on I2C1', async () => {
  const { transfers, device } = recorder();
  const rig = await blankChip('microbit2', { i2cDevice: device });
  await rig.evaluate(`(${SET_UP},I2C1.writeTo(16,[2,1,200]),I2C1.writeTo(16,[0,0,7]))`);
  expect(transfers.filter((bytes) => bytes.length > 0)).toEqual([
    [32, 2, 1, 200],
    [32, 0, 0, 7],
  ]);
  expect(await rig.evaluate('[].slice.call(I2C1.readFrom(16,3))')).toEqual([255, 255, 255]);
  expect(rig.incidents).toEqual([]);
});

test('throws if no device answers, and on software I2C, which cannot set D20 up', async () => {
  const rig = await blankChip('microbit2');
  await expect(rig.evaluate(`(${SET_UP},I2C1.writeTo(16,[0]))`)).rejects.toThrow(/I2C Write Error/);
  await expect(rig.evaluate('(i=new I2C(),i.setup({scl:D19,sda:D20}),i.writeTo(16,[0]))')).rejects.toThrow(
    /Arbitration/,
  );
});

/** What an eye sees of the display in two of its sweeps, row by row. */
async function lookAtDisplay(rig) {
  const { rows, columns } = BOARDS.microbit2.display;
  const level = (pin) => rig.board.chip.outputOn(pin)?.value;
  const seen = rows.map(() => columns.map(() => '.'));
  for (let ms = 0; ms < 40; ms++) {
    await rig.wait(1);
    rows.forEach((row, y) =>
      columns.forEach((column, x) => level(row) === 1 && level(column) === 0 && (seen[y][x] = '#')),
    );
  }
  return seen.map((row) => row.join('')).join(' ');
}

test('once flashed, advertises and displays its digits, shows a move, and is dark at rest', async () => {
  const rig = await flashedChip('microbit2', { serialNumber: 0x5c1e });
  expect(rig.board.chip.bluetooth.name).toBe('Espruino MICROBIT2 5c1e');
  await rig.wait(4000);
  expect(await lookAtDisplay(rig)).not.toContain('#');
  rig.board.setInput(11, false);
  await rig.wait(200);
  expect(await lookAtDisplay(rig)).toBe('.###. .#... .###. ...#. .###.');
  await rig.request(MOVE, encodeCell([1, 2]));
  expect(await lookAtDisplay(rig)).toBe('..#.. .###. #.#.# ..#.. ..#..');
  await rig.wait(1000);
  expect(await lookAtDisplay(rig)).not.toContain('#');
  expect(rig.incidents).toEqual([]);
});

test('takes a new key only after a start with button A held, and is then updated again and again', async () => {
  const rig = await flashedChip('microbit2');
  rig.key = '77'.repeat(32);
  expect((await rig.flash()).outcome).toBe('failed');
  rig.board.powerOff();
  await rig.board.powerOn({ buttonHeld: true });
  await rig.wait(6000);
  expect(await rig.flash()).toMatchObject({ outcome: 'flashed', isKeyNew: true });
  const pins = { left: ['D1', 'D2'], right: ['D13', 'D14'], enable: 'D15' };
  for (const drive of ['stepper', 'dc'])
    expect(await rig.flash({ robot: { drive, pins } })).toMatchObject({
      outcome: 'flashed',
      isKeyNew: false,
    });
  await rig.request(REPORT);
  expect(rig.incidents.filter(({ kind }) => kind !== 'reset')).toEqual([]);
});

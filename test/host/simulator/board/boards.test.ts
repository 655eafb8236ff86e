import { describe, expect, test as anyTest, vi } from 'vitest';
import { encodeView } from '../../../../shared/wire/messages.js';
import { FAULT, LOOK, REPLY, REPORT } from '../../../../shared/wire/protocol.js';
import { EACH_BOARD, switchOn, virtualBoard } from '../../../support/each-board.js';
import { flashedFiles, Wire } from '../../../support/wired-board.js';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

describe.each(EACH_BOARD)('%s', (_, test, createBoard) => {
  test('takes one central, and keeps its Storage but not its variables over a reboot', async () => {
    const board = await switchOn(createBoard({}));
    const wire = new Wire(board);
    expect(() => new Wire(board)).toThrow('no connection');
    await wire.evaluate('[global.kept = 1, require("Storage").write("note", "kept")]');
    wire.type('E.reboot()\n');
    await wire.until(() => wire.isDropped);
    const again = await eventually(() => new Wire(board));
    expect(await again.evaluate('[typeof kept, require("Storage").read("note")]')).toEqual([
      'undefined',
      'kept',
    ]);
  });

  test('stays connected over load(), and offers the new service only after a disconnect', async () => {
    const { '.bootcde': firmware, ...settings } = flashedFiles();
    const board = await switchOn(
      createBoard({ files: { ...settings, next: `${firmware};Bluetooth.write("up"+1)` } }),
    );
    const wire = new Wire(board);
    wire.type('load("next")\n');
    await wire.until(() => wire.printed.includes('up1'));
    expect(board.offers('robot')).toBe(false);
    wire.close();
    expect(board.offers('robot')).toBe(true);
  });

  test('reports its pins, feels its button, and lets go of the pins when the power goes', async () => {
    const writes = [];
    const code =
      'setWatch(function(){digitalWrite([1,D2],2);analogWrite(30,0.25,{freq:50})},BTN1,{repeat:true})';
    const onPin = (...write) =>
      writes.push(
        write
          .slice(0, 3)
          .filter((field) => field !== undefined)
          .join(' '),
      );
    const board = await switchOn(createBoard({ files: { '.bootcde': code }, onPin }));
    board.pressButton();
    await eventually(() => expect(writes).toHaveLength(3));
    board.powerOff();
    expect(writes).toEqual(['D2 0', 'D1 1', 'D30 0.25 50', 'D1 0', 'D30 0']);
  });
});

anyTest('virtual boards share nothing', async () => {
  const [one, other] = [await switchOn(virtualBoard({})), await switchOn(virtualBoard({}))];
  await new Wire(one).evaluate('global.secret = Array.prototype.secret = 1');
  expect(await new Wire(other).evaluate('[typeof secret, typeof [].secret]')).toEqual([
    'undefined',
    'undefined',
  ]);
});

anyTest('an endless robogram on a virtual board is a fault, and the board goes on', async () => {
  const files = flashedFiles({ robogramCode: 'function gatherR2(){for(;;);}' });
  const wire = new Wire(await switchOn(virtualBoard({ files, robogramLimitMs: 20 })));
  await wire.logIn();
  expect((await wire.ask(LOOK, encodeView({ xs: [0], ys: [0], counts: [3], cell2: 1 }))).type).toBe(FAULT);
  expect((await wire.ask(REPORT)).type).toBe(REPLY);
});

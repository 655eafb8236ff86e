// The lights and the button of a board that is carried, on the boards' real images.
import { expect } from 'vitest';
import { CALL, CALLED, IDLE, POLL, PRESSED, RELEASE } from '../../shared/wire/hand.js';
import { encodeCell } from '../../shared/wire/messages.js';
import { MOVE } from '../../shared/wire/protocol.js';
import { chipTest, flashedChip } from '../support/chip.js';
import { IMAGE_FILES } from '../support/chip-rig.js';
import { CLEAN, runTable } from '../support/table.js';

for (const kind of ['puckjs', 'mdbt42q']) {
  chipTest(kind)(
    `${kind}: a called board stays lit without a link, until its button is pressed`,
    async () => {
      const rig = await flashedChip(kind, { robot: { drive: 'hand' } });
      const ask = async (type, ...body) => (await rig.request(type, Uint8Array.from(body))).getUint8(0);
      const light = () => rig.pins.findLast(({ pin }) => pin === 'LED2');
      const press = () => (rig.board.pressButton(), rig.wait(500));

      await press();
      expect(await ask(POLL)).toBe(IDLE);
      expect(await ask(CALL, 1)).toBe(CALLED);
      await rig.hangUp();
      const litAtMs = light().atMs;
      await rig.wait(20_000);
      expect(light()).toMatchObject({ value: 1, atMs: litAtMs });
      await press();
      expect(light().value).toBe(0);
      expect(await ask(POLL)).toBe(PRESSED);

      // Under a camera the button says nothing.
      await ask(CALL, 0);
      await press();
      expect([await ask(POLL), light().value]).toEqual([CALLED, 1]);
      expect(await ask(RELEASE)).toBe(IDLE);
      await rig.request(MOVE, encodeCell([1, 2]));
      await rig.wait(50);
      expect(light().value).toBe(0);
      expect(rig.incidents).toEqual([]);
    },
  );
}

chipTest('puckjs')('three chips gather by hand, with their buttons', async () => {
  const start = [
    [400, 400],
    [900, 400],
    [400, 700],
  ];
  const flags = { fleet: 'chip', image: IMAGE_FILES.puckjs, drive: 'hand', tracker: 'none' };
  expect(await runTable(start, flags)).toMatchObject({ ...CLEAN, changes: [] });
});

// Boards as the release at commit 8762a85 left them: its firmware, settings and loader, byte for byte.
import { readFileSync } from 'node:fs';

const FIXTURE = new URL('../host/boards/flash/fixtures/8762a85.json', import.meta.url);

/** Storage with the drive `none` or `dc`. The settings hold the fleet key, which is `KEY` of boards.ts. */
export const releasedFiles = (drive = 'none') => JSON.parse(readFileSync(FIXTURE, 'utf8'))[drive];

/** Writes files to a blank chip, which then boots them. */
export async function storeOnChip(rig, files) {
  const CHUNK_BYTES = 480;
  for (const [name, content] of Object.entries(files)) {
    for (let at = 0; at < content.length; at += CHUNK_BYTES) {
      const chunk = btoa(content.slice(at, at + CHUNK_BYTES));
      await rig.evaluate(`require("Storage").write("${name}",atob("${chunk}"),${at},${content.length})`);
    }
  }
  rig.board.powerOff();
  await rig.board.powerOn();
}

/** The kinds of board that the first release ran on. */
export const RELEASED_BOARDS = ['puckjs', 'mdbt42q'];

import { onTestFinished } from 'vitest';
import { blankRig, flashedRig, IMAGE_FILES } from './chip-rig.js';
import { testNeeding } from './needs.js';

/** A `test` that needs the image of this kind of board. */
export const chipTest = (kind) =>
  testNeeding(IMAGE_FILES[kind], `Espruino's image for the board (${kind.toUpperCase()}_IMAGE)`);

/** One test for each board. The body is given the board's kind. */
export function testEachChip(name, body) {
  for (const kind of Object.keys(IMAGE_FILES)) chipTest(kind)(`${kind}: ${name}`, () => body(kind));
}

async function forThisTest(made) {
  const rig = await made;
  onTestFinished(() => rig.close());
  return rig;
}

export const blankChip = (image, options = {}) => forThisTest(blankRig(image, options));

export const flashedChip = (image, options = {}) => forThisTest(flashedRig(image, options));

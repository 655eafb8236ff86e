// The firmware on each board's emulated chip. Arguments choose sections, boards and drives: `motors microbit2 cutebot`.
import { readFileSync } from 'node:fs';
import { packagePath } from '../host/system/paths.js';
import { compareWithOracle } from '../test/host/simulator/chip/oracle.js';
import { IMAGE_FILES } from '../test/support/chip-rig.js';
import { benchAdmission } from './chip/admission.js';
import { buildReleased } from './chip/released.js';
import { benchCrashes } from './chip/crashes.js';
import { benchMotors } from './chip/motors.js';
import { benchKits } from './chip/kits.js';
import { chosenDrives, labelOf } from './drives.js';
import { benchViews } from './chip/views.js';

const ORACLE_VIEWS = 1000;

let released;

/** Each prints its figures for one board, and tells whether they are as they should be. */
const SECTIONS = {
  views: async (kind) => benchViews(kind, (released ??= await buildReleased())),
  motors: (kind) => benchMotors(kind, chosen(chosenDrives().map(labelOf))),
  crashes: (kind) => benchCrashes(kind, chosen(chosenDrives().map(labelOf))),
  kits: (kind) => benchKits(kind, chosen(chosenDrives().map(labelOf))),
  async admission(kind) {
    const minimal = kind === 'puckjs' && process.env.PUCKJS_MINIMAL_IMAGE;
    return [await benchAdmission(kind), !minimal || (await benchAdmission(minimal))].every(Boolean);
  },
  async oracle(kind) {
    const { differing, leastFreeStackBytes, peakBlocks } = await compareWithOracle(kind, ORACLE_VIEWS);
    console.log(
      `\n${kind}: ${ORACLE_VIEWS - differing.length} of ${ORACLE_VIEWS} answers equal the oracle's.`,
    );
    console.log(`At worst ${leastFreeStackBytes} bytes of stack were free, and ${peakBlocks} blocks in use.`);
    for (const view of differing) console.log(JSON.stringify(view));
    return differing.length === 0;
  },
};

const words = process.argv.slice(2);
const chosen = (all, usual = all) =>
  all.some((name) => words.includes(name)) ? all.filter((name) => words.includes(name)) : usual;
const kinds = chosen(Object.keys(IMAGE_FILES)).filter((kind) => IMAGE_FILES[kind]);
if (kinds.length === 0) {
  console.error(
    "This benchmark needs a board's Espruino image: set PUCKJS_IMAGE, MDBT42Q_IMAGE or MICROBIT2_IMAGE.",
  );
  process.exit(3);
}

console.log(`core.js is ${readFileSync(packagePath('dist/firmware/core.js')).length} bytes.`);
const names = Object.keys(SECTIONS);
// The oracle's views take minutes, so they run only when asked for.
for (const name of chosen(
  names,
  names.filter((name) => name !== 'oracle'),
)) {
  for (const kind of kinds) if (!(await SECTIONS[name](kind))) process.exitCode = 1;
}

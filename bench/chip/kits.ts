// Three of each kit gather on their board's image, moved by the bytes on its I2C pins.
import { DRIVES, kindOfDrive } from '../../host/files/config/drives.js';
import { IMAGE_FILES } from '../../test/support/chip-rig.js';
import { runTable } from '../../test/support/table.js';
import { chosenDrives } from '../drives.js';

const START = [
  [300, 300],
  [700, 300],
  [400, 600],
];

/** Prints the figures, and tells whether all gathered with no contact. */
export async function benchKits(kind, labels?: string[]) {
  let isMet = true;
  for (const drive of chosenDrives(labels).filter((name) => DRIVES[kindOfDrive(name)].board === kind)) {
    const run = await runTable(START, { drive, fleet: 'chip', image: IMAGE_FILES[kind] });
    const { outcome, contacts, offTable, leastGapMm, changes } = run;
    console.log(
      `\n${kind}, ${drive}: ${outcome}, ${contacts} contacts, least gap ${leastGapMm.toFixed(1)} mm, ${changes.length} upsets.`,
    );
    isMet &&= outcome === 'gathered' && contacts + offTable + changes.length === 0;
  }
  return isMet;
}

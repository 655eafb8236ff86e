// The firmware's memory on the desktop interpreter: its peak, and whether anything makes it grow.
import { driveSettings, driveSpec } from '../host/files/config/drive.js';
import { FIRMWARE_KINDS } from '../host/files/config/drives.js';
import { seededRandom } from '../host/model/random.js';
import {
  blankBlocks,
  fitsIn,
  flood,
  playRound,
  restingBlocks,
  withBoard,
  withOpenBoard,
} from '../test/support/firmware-memory.js';
import { cocircularView, uniformView } from '../test/support/views.js';
import { flashedFiles } from '../test/support/wired-board.js';

const PEAK_BUDGET_BLOCKS = 1000;
const ROUNDS = 1000;
const NOISE_PACKETS = 100_000;

const random = seededRandom(1);
const views = [
  uniformView(random, 64),
  cocircularView(random, 64),
  uniformView(random, 64),
  cocircularView(random, 64),
];

async function peakBlocks(files) {
  let [tooFew, enough] = [0, 2048];
  while (enough - tooFew > 1) {
    const middle = (tooFew + enough) >> 1;
    if (await fitsIn(middle, files, views)) enough = middle;
    else tooFew = middle;
  }
  return enough;
}

async function peak(drive) {
  const files = flashedFiles({
    drive,
    settings: drive === 'none' || drive === 'hand' ? undefined : driveSettings(driveSpec(drive)),
  });
  const [resting, blocks] = [await withOpenBoard(files, restingBlocks), await peakBlocks(files)];
  const bytes = files['.bootcde'].length;
  return {
    isMet: blocks <= PEAK_BUDGET_BLOCKS,
    text: `Drive ${drive}: ${bytes} bytes, ${resting} blocks at rest, ${blocks} at the peak with 64 towers`,
  };
}

async function rounds(wire) {
  // The first use of each built-in object takes a few blocks for good.
  for (const view of views) await playRound(wire, view);
  const before = await restingBlocks(wire);
  for (let round = 0; round < ROUNDS; round++) {
    await playRound(wire, (round % 10 ? uniformView : cocircularView)(random, 64));
  }
  const after = await restingBlocks(wire);
  return {
    isMet: after <= before,
    text: `${ROUNDS} rounds of 64 towers: ${before} blocks before, ${after} after`,
  };
}

async function noise(board) {
  const { before, after, hasMoved } = await flood(board, NOISE_PACKETS, restingBlocks);
  const moved = hasMoved ? 'moved' : 'not moved';
  return {
    isMet: after <= before && !hasMoved,
    text: `${NOISE_PACKETS} random packets: ${before} blocks before, ${after} after, ${moved}`,
  };
}

console.log(`Not counted: the ${await blankBlocks()} blocks of the interpreter and its stand-in for NRF.`);

// Blocks are counted, not timed, so the measures may run side by side.
const measures = [
  ...FIRMWARE_KINDS.map(peak),
  withOpenBoard(flashedFiles(), rounds),
  withBoard(flashedFiles(), noise),
];
for (const measure of measures) {
  const { isMet, text } = await measure;
  console.log(isMet ? text : `${text}: MISSED`);
  if (!isMet) process.exitCode = 1;
}

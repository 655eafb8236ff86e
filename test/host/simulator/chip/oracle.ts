import { seededRandom } from '../../../../host/model/random.js';
import { flashedRig } from '../../../support/chip-rig.js';
import { oracle } from '../../../support/oracle.js';
import { hardView } from '../../../support/views.js';

function isSameFraction(one, other) {
  const [[x1, y1, den1], [x2, y2, den2]] = [one, other].map((answer) => answer.map(BigInt));
  return x1 * den2 === x2 * den1 && y1 * den2 === y2 * den1;
}

/** A packet holds `cell2` in 16 bits. */
function viewForWire(random) {
  const view = hardView(random);
  return view.cell2 <= 0xffff ? view : viewForWire(random);
}

/** Sends seeded views to one flashed board. Gives those that it answered wrongly, and its worst figures. */
export async function compareWithOracle(kind, count) {
  const rig = await flashedRig(kind);
  const random = seededRandom(1, kind);
  const result = { differing: [], leastFreeStackBytes: Infinity, peakBlocks: 0 };
  try {
    for (let i = 0; i < count; i++) {
      const view = viewForWire(random);
      const { answer, leastFreeStackBytes, peakBlocks } = await rig.look(view);
      if (!isSameFraction(answer, oracle(view).answer)) result.differing.push(view);
      result.leastFreeStackBytes = Math.min(result.leastFreeStackBytes, leastFreeStackBytes);
      result.peakBlocks = Math.max(result.peakBlocks, peakBlocks);
    }
    return result;
  } finally {
    await rig.close();
  }
}

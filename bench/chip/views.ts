// From the first packet of a view to its answer: this firmware, an earlier release, and two peers in the core's place.
import { outermostFirst } from '../../host/boards/tower-order.js';
import { seededRandom } from '../../host/model/random.js';
import { LinkError } from '../../host/radio/link/error.js';
import { flashedRig } from '../../test/support/chip-rig.js';
import { RELEASED_BOARDS } from '../../test/support/released.js';
import { cocircularView, uniformView } from '../../test/support/views.js';
import { peerSource } from '../peers/source.js';
import { RELEASED, releasedRig } from './released.js';

const FAMILIES = { random: uniformView, cocircular: cocircularView };
/** One random view differs from the next by a quarter, so those with a goal get more. */
const VIEWS = 5;
const VIEWS_FOR_GOAL = 20;
const WORKLOADS = [
  { family: 'random', towers: 3 },
  { family: 'random', towers: 8 },
  { family: 'random', towers: 16, goal: 0.85, views: VIEWS_FOR_GOAL },
  { family: 'random', towers: 32 },
  { family: 'random', towers: 64, goal: 0.85, views: VIEWS_FOR_GOAL },
  { family: 'cocircular', towers: 8 },
  { family: 'cocircular', towers: 16 },
  { family: 'cocircular', towers: 64, goal: 1.05 },
];
const PEERS = { 'smallest-enclosing-circle': 'smallest-enclosing-circle', packEnclose: 'pack-enclose' };

/** A peer finds only the circle, so its robot stays. It must have found one. */
const AS_ROBOGRAM =
  ';var gatherR2=function(xs,ys){if(!(solve(xs.map(function(x,i){return{x:x,y:ys[i],r:0}})).r>0))throw"no circle";return[0,0,1]};';

const asDrawn = (view) => view;

/** The mean time, and the worst stack and memory. `order` is what the host does to a view before it sends it. */
async function measure(rig, { family, towers, views = VIEWS, order = outermostFirst }) {
  const random = seededRandom(towers, family);
  const looks = [];
  for (let i = 0; i < views; i++) looks.push(await rig.look(order(FAMILIES[family](random, towers))));
  return {
    ms: looks.reduce((sum, { ms }) => sum + ms, 0) / views,
    stack: Math.min(...looks.map((look) => look.leastFreeStackBytes)),
    blocks: Math.max(...looks.map((look) => look.peakBlocks)),
  };
}

/** Each workload starts on a board that has just booted, with no garbage from the one before. */
async function measureFresh(makeRig, workload) {
  const rig = await makeRig();
  return measure(rig, workload).finally(() => rig.close());
}

/** A peer that has thrown or fallen silent is not given more towers of that family. */
async function timesOfPeer(kind, file) {
  const robogramCode = (await peerSource(file)) + AS_ROBOGRAM;
  const failed = new Set();
  const times = [];
  for (const workload of WORKLOADS) {
    try {
      const makeRig = () => flashedRig(kind, { robogramCode });
      const unordered = { ...workload, order: asDrawn };
      times.push(failed.has(workload.family) ? '-' : (await measureFresh(makeRig, unordered)).ms.toFixed(0));
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      failed.add(workload.family);
      times.push(error.reason === 'fault' ? 'throws' : 'silent');
    }
  }
  return times;
}

/** Prints the table, and tells whether every goal was met. */
export async function benchViews(kind, released) {
  const peers = [];
  for (const [name, file] of Object.entries(PEERS)) peers.push([name, await timesOfPeer(kind, file)]);
  const rows = {};
  let isMet = true;
  for (const [i, workload] of WORKLOADS.entries()) {
    const now = await measureFresh(() => flashedRig(kind), workload);
    const unordered = { ...workload, order: asDrawn };
    const shuffled = workload.goal && (await measureFresh(() => flashedRig(kind), unordered));
    const before = RELEASED_BOARDS.includes(kind)
      ? await measureFresh(() => releasedRig(released, kind), unordered)
      : { ms: NaN, stack: '-', blocks: '-' };
    const ratio = now.ms / before.ms;
    isMet &&= !(ratio > workload.goal);
    rows[`${workload.towers} ${workload.family}`] = {
      ms: Math.round(now.ms),
      [RELEASED]: Math.round(before.ms),
      ratio: Number(ratio.toFixed(2)),
      goal: workload.goal ?? '',
      shuffled: shuffled ? Math.round(shuffled.ms) : '',
      'free stack': `${now.stack} (${before.stack})`,
      blocks: `${now.blocks} (${before.blocks})`,
      ...Object.fromEntries(peers.map(([name, times]) => [name, times[i]])),
    };
  }
  console.log(
    `\n${kind}: view to answer in ms, as a mean. Bytes and blocks at worst; ${RELEASED} in brackets.`,
  );
  console.table(rows);
  return isMet;
}

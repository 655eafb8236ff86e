import { munkres } from 'munkres';
import { generateLayout } from '../../host/files/layout/generate.js';
import { distance } from '../../host/model/geometry.js';
import { phasesFor } from '../../host/run/tour.js';
import { sessionOfFlags } from './fleet.js';

/** The least that the longest straight move can be, whichever robot takes whichever place. */
function longestMoveMm(from, to) {
  const lengths = from.map((at) => to.map((place) => distance(at, place)));
  const isEnough = (mostMm) =>
    munkres(lengths.map((row) => row.map((mm) => Number(mm > mostMm)))).every(
      ([i, j]) => lengths[i][j] <= mostMm,
    );
  const sorted = lengths.flat().sort((a, b) => a - b);
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isEnough(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return sorted[low];
}

/** The least that all straight moves can add up to, whichever robot takes whichever place. */
function totalMoveMm(from, to) {
  const lengths = from.map((at) => to.map((place) => distance(at, place)));
  return munkres(lengths).reduce((sum, [i, j]) => sum + lengths[i][j], 0);
}

/** A connected session of simulated bodies, strewn over the usual table. `intervals` is all that its listener has heard. */
export async function openSession({ robots = 8, seed = 1, ...flags } = {}) {
  const sizes = flags.drive === 'hand' ? { diameterMm: 130, pitchMm: 174 } : {};
  const layout = flags.layout ?? generateLayout('random', { robots, ...sizes }, 1000 + seed);
  const intervals = [];
  const session = await sessionOfFlags({ bodies: true, ...flags, seed, layout });
  session.listener = (event) => event.type !== 'poses' && intervals.push(event);
  await session.connect();
  return { session, fleet: session.fleet, intervals };
}

export async function gatherOnce(session, demon = 'fsync', seed = 1) {
  const events = [];
  const onEvent = (event) => events.push(event);
  const end = await session.start({ choices: { demon, seed }, onEvent }).run();
  return { ...end, events, phase: events.find(({ type }) => type === 'round')?.phase };
}

/** Goes round the tour on one fleet, and yields each gathering as judged on true poses. */
export async function* inARow(count, { demons = ['fsync'], ...flags }) {
  const { session, fleet, intervals } = await openSession(flags);
  const phases = phasesFor(session.constraints, 1).layouts.map(({ name }) => name);
  try {
    for (let i = 0; i < count; i++) {
      const [layout, seed, before] = [phases[i % phases.length], i + 1, fleet.world.poses()];
      const arrangeMs = await session.arrange(layout, seed);
      const after = fleet.world.poses();
      const ratioTo = (mm) => (arrangeMs * fleet.robots[0].wheels?.spec.topSpeedMmPerS) / (1000 * mm);
      const longestMm = longestMoveMm(before, after);
      // A robot drives only while it holds a link.
      const perLinkMm = totalMoveMm(before, after) / (flags.maxLinks ?? Infinity);
      const lone = session.present.filter(
        (robot) =>
          session.positions.filter((at) => distance(at, session.positions[robot]) === 0).length === 1,
      );
      const offMm = Math.max(0, ...lone.map((robot) => distance(after[robot], session.positions[robot])));
      const { outcome, phase, events } = await gatherOnce(session, demons[i % demons.length], seed);
      const upsets = [...intervals.splice(0), ...events].filter(({ type }) =>
        ['disturbance', 'dropped'].includes(type),
      );
      yield {
        layout,
        phase,
        outcome,
        offMm,
        timeRatio: ratioTo(longestMm),
        linkRatio: ratioTo(Math.max(longestMm, perLinkMm)),
        upsets: upsets.length,
        ...fleet.world.verdict(),
      };
    }
  } finally {
    await fleet.close();
  }
}

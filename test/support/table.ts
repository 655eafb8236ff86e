import { COMMAND_FIXES } from '../../host/cli/fixes.js';
import { cardDiameterMm } from '../../host/files/config/card.js';
import { driveSpec } from '../../host/files/config/drive.js';
import { DRIVES, kindOfDrive } from '../../host/files/config/drives.js';
import { namedDemon } from '../../host/model/demons/named.js';
import { Execution } from '../../host/model/execution.js';
import { smallestEnclosingCircle } from '../../host/model/float-circle.js';
import { randomInt, seededRandom } from '../../host/model/random.js';
import { EMPTY_ROSTER, rosterAfter } from '../../host/model/roster.js';
import { distance } from '../../host/model/geometry.js';
import { fleetOfFlags } from './fleet.js';

/** What a run that went well has to show. */
export const CLEAN = { outcome: 'gathered', contacts: 0, offTable: 0 };

export const noticesOf = ({ events }) =>
  events.filter(({ type }) => type === 'notice').map(({ text }) => text);

export const layoutOf = (robots) => ({ robots, names: robots.map((_, i) => `r${i}`), cellMm: 1, notes: [] });

/** Uniform over a 1,500 x 1,000 mm table, with at least `gapMm` between bodies and to the edges. */
export function randomStart(seed, fewest, most, { gapMm = 5, drive = 'dc' } = {}) {
  const diameterMm = drive === 'hand' ? cardDiameterMm() : DRIVES[kindOfDrive(drive)].diameterMm;
  const edgeMm = diameterMm / 2 + gapMm;
  const random = seededRandom(seed, 'start');
  const count = randomInt(random, fewest, most);
  const robots = [];
  while (robots.length < count) {
    const at = [1500, 1000].map((sideMm) => randomInt(random, edgeMm, sideMm - edgeMm));
    if (robots.every((other) => distance(at, other) >= diameterMm + gapMm)) robots.push(at);
  }
  return robots;
}

/** How far out the centres of the tightest hexagonal packing reach: about a site, an edge or a hollow. */
function hexRadiusMm(count, pitchMm) {
  const range = Array.from({ length: 21 }, (_, i) => i - 10);
  const sites = range.flatMap((i) => range.map((j) => [i + j / 2, (j * Math.sqrt(3)) / 2]));
  const reach = (centre) => sites.map((site) => distance(site, centre)).sort((a, b) => a - b)[count - 1];
  return pitchMm * Math.min(reach([0, 0]), reach([1 / 2, 0]), reach([1 / 2, Math.sqrt(3) / 6]));
}

/** The circle around these bodies, over that around a hexagonal packing of as many. */
export function clusterRatio(centres, pitchMm, bodyRadiusMm = 35) {
  const { radius } = smallestEnclosingCircle(...[0, 1].map((axis) => centres.map((at) => at[axis])));
  return (radius + bodyRadiusMm) / (hexRadiusMm(centres.length, pitchMm) + bodyRadiusMm);
}

/** The sum, over the rounds, of the longest straight move at top speed. */
function boundMs(events, kind) {
  let roster = EMPTY_ROSTER;
  let sumMm = 0;
  for (const event of events) {
    const { positions } = roster;
    if (event.type === 'round')
      sumMm += Math.max(...event.positions.map((at, i) => distance(at, positions[i] ?? at)));
    roster = rosterAfter(roster, event);
  }
  return (1000 * sumMm) / driveSpec(kind).topSpeedMmPerS;
}

/** One simulated run, judged on true poses. `prepare` may plan trouble, and `onEvent` cause it. */
export async function runTable(robots, { demon = 'fsync', prepare, onEvent, headingsRad, ...options } = {}) {
  const { seed = 1 } = options;
  const fleet = await fleetOfFlags({
    ...options,
    bodies: true,
    layout: { ...layoutOf(robots), headingsRad },
  });
  const events = [];
  const execution = new Execution({
    fleet,
    seed,
    fixes: COMMAND_FIXES,
    demon: typeof demon === 'string' ? namedDemon(demon, { seed }) : demon,
    onEvent(event) {
      events.push(event);
      onEvent?.(event, fleet, execution);
    },
  });
  prepare?.(fleet, execution);
  await execution.run().catch(() => {}); // The end event holds the message.
  const timeMs = fleet.nowMs();
  await fleet.close();

  // A run that fails to open has no scene.
  const present = events.some(({ type }) => type === 'header')
    ? execution.scene.present
    : [...fleet.robots.keys()];
  const poses = fleet.world.poses();
  const marginMm = present.reduce((sum, robot) => sum + fleet.robots[robot].marginMm(), 0) / present.length;
  const { robotDiameterMm } = fleet.bodies;
  const { wheels } = fleet.robots[0];
  const centres = present.map((robot) => poses[robot]);
  return {
    ...execution.end,
    ...fleet.world.verdict(),
    events,
    centres,
    changes: events.filter(({ type }) => type === 'disturbance' || type === 'dropped' || type === 'joined'),
    marginMm,
    clusterRatio: clusterRatio(centres, robotDiameterMm + 2 * marginMm, robotDiameterMm / 2),
    timeRatio: wheels && (timeMs - fleet.simulation.openedAtMs) / boundMs(events, wheels.spec.kind),
    timeMs,
  };
}

/** How long after the radio or the tracker is cut any motor is still on, to 5 ms. */
export async function stopTimeMs(cut, afterMs, options) {
  const WATCHED_MS = 2500;
  let lastOnMs;
  const prepare = (fleet, execution) => {
    const { world } = fleet;
    const { clock, radio } = fleet.boards;
    const isOn = () => world.bodies.some((body) => body.powered);
    const watch = (sinceMs) => {
      if (isOn()) lastOnMs = sinceMs + 5;
      if (sinceMs < WATCHED_MS) clock.after(5, () => watch(sinceMs + 5));
      else void execution.stop();
    };
    const strike = () => {
      if (!isOn()) return clock.after(10, strike);
      if (cut === 'radio') world.bodies.forEach((_, robot) => radio.cut(robot));
      else fleet.simulation.isBlackedOut = true;
      watch(0);
    };
    fleet.simulation.afterOpening(afterMs, strike);
  };
  await runTable(randomStart(options.seed, 8, 8, options), { ...options, prepare });
  return lastOnMs;
}

// Where cards are to lie. A card goes through the air, so it needs a free place and no route.
import { munkres } from 'munkres';
import { type Box, distance, distance2 } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { clusterCentre, clusterRadiusMm, freeBerth, standingPlaces } from '../traffic/berths.js';
import type { Disc } from '../traffic/path.js';
import type { TowerGoal } from '../traffic/plan.js';

/** Each robot that is on the table, with its margin. */
export type Discs = ReadonlyMap<number, Disc>;

/** Gives each robot the index of a place, so that the ways are short and few cards lie on another's place. */
function match(robots: readonly number[], discs: Discs, places: readonly Point[]): [number, number][] {
  if (robots.length === 0 || places.length === 0) return [];
  const costs = robots.map((robot) => places.map((place) => distance2(discs.get(robot)!.at, place)));
  return munkres(costs).map(([row, place]) => [robots[row], place]);
}

export const discsBut = (discs: Discs, leaving: readonly number[]): Disc[] =>
  [...discs].flatMap(([robot, disc]) => (leaving.includes(robot) ? [] : [disc]));

/** A berth for each of the `cards` at its tower, packed around those that stay. One that has no room gets none. */
export function berthsAtTowers(
  table: Box,
  discs: Discs,
  cards: readonly number[],
  towerGoals: readonly TowerGoal[],
): Map<number, Point> {
  const taken = discsBut(discs, cards);
  return new Map(
    towerGoals.flatMap(({ at, members }) => {
      const coming = members.filter((robot) => cards.includes(robot));
      if (coming.length === 0) return [];
      const card = discs.get(coming[0])!;
      const centre = clusterCentre(at, members.length, card.radiusMm, table);
      const parked = members.flatMap((robot) => (cards.includes(robot) ? [] : (discs.get(robot) ?? [])));
      // Members that have yet to drive here are no part of the cluster.
      const nearMm = clusterRadiusMm(members.length, 2 * card.radiusMm) + card.radiusMm;
      const mates = parked.map((disc) => disc.at).filter((mate) => distance(mate, centre) <= nearMm);
      const berths = coming.flatMap(() => {
        const berth = freeBerth(centre, card, taken, table, mates);
        if (!berth) return [];
        mates.push(berth);
        taken.push({ ...card, at: berth });
        return [berth];
      });
      return match(coming, discs, berths).map(([robot, berth]) => [robot, berths[berth]] as const);
    }),
  );
}

/** Shares a layout's spots among the robots that are `present`. Gives each one's spot by index, and its place. */
export function placesInLayout(
  table: Box,
  discs: Discs,
  present: readonly number[],
  spots: readonly Point[],
): { robot: number; spot: number; place?: Point }[] {
  const taken = discsBut(discs, present);
  const radiusMm = Math.max(...present.map((robot) => discs.get(robot)!.radiusMm));
  const places = standingPlaces(spots, radiusMm, table, taken);
  return match(present, discs, places).map(([robot, spot]) => {
    // A place that is too near an edge or another gives way to the nearest berth.
    const place = freeBerth(places[spot], discs.get(robot)!, taken, table);
    if (place) taken.push({ ...discs.get(robot)!, at: place });
    return { robot, spot, place };
  });
}

import { stringify } from 'csv-stringify/sync';
import { inertText } from '../files/layout/format.js';
import { scaled } from '../files/layout/units.js';
import { followsGatherR2, type Recording } from './recording.js';

const COLUMNS = ['round', 'timeMs', 'phase', 'robot', 'name', 'xMm', 'yMm', 'activated', 'present'];

/** A row for each robot after each round, as CSV. Round 0 is the start. */
export function positionsOf(recording: Recording): string {
  const { header, names, snapshots } = recording;
  const rows = snapshots.flatMap(({ startMs, analysis, positions, dropped }, round) => {
    const phase = followsGatherR2(recording) ? (analysis.bivalent ? 'Bivalent' : analysis.phase) : '';
    const activated = new Set(snapshots[round - 1]?.played?.activated);
    return positions.map((at, robot) => [
      ...[round, startMs, phase, robot, inertText(names[robot])],
      ...at.map((cells) => scaled(cells, header.cellMm ?? 1)),
      ...[activated.has(robot), !dropped.includes(robot)].map(Number),
    ]);
  });
  return stringify(rows, { header: true, columns: COLUMNS, quoted_match: /[;|\t]/ });
}

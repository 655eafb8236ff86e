// The marker cards that the user cuts out. Every length is in millimetres, and each card is drawn about its centre.
import { BOARD_PLACE_MM, QUIET_SHARE } from '../../files/config/card.js';
import { CORNERS } from '../corners.js';
import { markerCells } from '../detect/codes.js';
import { type CameraSetup, MARKER_SHARE, type MarkedRobot } from '../setup.js';
import { circlePath, type Shape, squarePath } from './shapes.js';

export interface Card {
  readonly sideMm: number;
  shapesAt(x: number, y: number): Shape[];
}

/** The line to cut along, light enough that the detector takes it for paper. */
const CUT_LINE = { grey: 0.6, widthMm: 0.15 };

/** From its tip, in hundredths of a marker's side. */
// prettier-ignore
const ARROW = [[0, 0], [9, 8], [3.5, 8], [3.5, 14], [-3.5, 14], [-3.5, 8], [-9, 8]];

/** One shape, so that no hairline shows between cells. */
function marker(cells: number[][], x: number, y: number, sideMm: number): Shape {
  const cellMm = sideMm / cells.length;
  const [left, top] = [x - sideMm / 2, y - sideMm / 2];
  const black = cells.flatMap((row, down) =>
    row.map((isWhite, across) =>
      isWhite ? '' : squarePath(left + across * cellMm, top + down * cellMm, cellMm),
    ),
  );
  return { path: black.join('') };
}

/** A disc with the marker, an arrow ahead of it, the name behind it and the id beside it. */
export function robotCard({ dictionary, markerMm: mm }: CameraSetup, { name, markerId }: MarkedRobot): Card {
  const sideMm = Math.round(mm / MARKER_SHARE);
  return {
    sideMm,
    shapesAt: (x, y) => [
      { path: circlePath(x, y, sideMm), line: CUT_LINE },
      marker(markerCells(dictionary, markerId), x, y, mm),
      {
        path: `M${ARROW.map(([dx, dy]) => `${x + (dx * mm) / 100} ${y + ((dy - 77) * mm) / 100}`).join('L')}Z`,
      },
      { text: name, x, y: y + 0.7 * mm, sizeMm: 0.1 * mm, widthMm: 0.64 * mm },
      { text: String(markerId), x: x + 0.7 * mm, y: y + 0.025 * mm, sizeMm: 0.07 * mm, widthMm: 0.13 * mm },
    ],
  };
}

/** A disc with the marker, the name ahead of it, and behind it a place for the board that leaves the marker clear. */
export function carriedCard(
  { dictionary, markerMm }: CameraSetup,
  { name, markerId }: MarkedRobot,
  sideMm: number,
): Card {
  const quietMm = (0.5 + QUIET_SHARE) * markerMm;
  const placeMm = (quietMm + sideMm / 2) / 2;
  return {
    sideMm,
    shapesAt: (x, y) => [
      { path: circlePath(x, y, sideMm), line: CUT_LINE },
      marker(markerCells(dictionary, markerId), x, y, markerMm),
      { text: name, x, y: y - quietMm - 8, sizeMm: 14, widthMm: 0.5 * sideMm },
      { text: String(markerId), x: x + placeMm, y: y + 2, sizeMm: 6, widthMm: 20 },
      { path: circlePath(x, y + placeMm, BOARD_PLACE_MM), line: { ...CUT_LINE, dashMm: 1 } },
      { text: 'board here', x, y: y + placeMm + 1, sizeMm: 4, widthMm: 0.8 * BOARD_PLACE_MM },
    ],
  };
}

/** A square with the marker, its corner's name, and a tick on each side in line with its centre. */
export function cornerCard({ dictionary, cornerMarkerMm }: CameraSetup, id: number): Card {
  const sideMm = 1.3 * cornerMarkerMm;
  const [edge, tick] = [sideMm / 2, 0.03 * sideMm];
  const text = `${id}: ${CORNERS[id].name} corner`;
  return {
    sideMm,
    shapesAt: (x, y) => [
      { path: squarePath(x - edge, y - edge, sideMm), line: CUT_LINE },
      marker(markerCells(dictionary, id), x, y, cornerMarkerMm),
      ...[1, -1].map((way) => ({
        path: `M${x + way * edge} ${y}h${-way * tick}M${x} ${y + way * edge}v${-way * tick}`,
        line: { widthMm: 0.3 },
      })),
      { text, x: x - edge / 2, y: y + 0.485 * sideMm, sizeMm: 0.03 * sideMm, widthMm: 0.9 * edge },
    ],
  };
}

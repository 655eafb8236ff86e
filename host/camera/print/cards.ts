// The marker cards that the user cuts out. Every length is in millimetres, and each card is drawn about its centre.
import { fill, grayscale, rectangle, setFillingGrayscaleColor, type PDFPage } from 'pdf-lib';
import { BOARD_PLACE_MM, QUIET_SHARE } from '../../files/config/card.js';
import { markerCells } from '../detect/codes.js';
import { MARKER_SHARE, type CameraSetup } from '../setup.js';
import type { Lettering } from './lettering.js';

export interface Card {
  readonly sideMm: number;
  draw(page: PDFPage, x: number, y: number): void;
}

/** The line to cut along, light enough that the detector takes it for paper. */
const CUT_LINE = { borderColor: grayscale(0.6), borderWidth: 0.15 };

/** Writes text centred on `x`, and shrunk if need be to fit the width. */
function write(page: PDFPage, text: Lettering, x: number, baseline: number, sizeMm: number, widthMm: number) {
  const size = Math.min(sizeMm, widthMm / text.widthEm);
  text.draw(page, x - (size * text.widthEm) / 2, baseline, size);
}

function drawMarker(page: PDFPage, cells: number[][], x: number, y: number, sideMm: number): void {
  const cellMm = sideMm / cells.length;
  const black = cells.flatMap((row, down) =>
    row.flatMap((isWhite, across) =>
      isWhite
        ? []
        : rectangle(x - sideMm / 2 + across * cellMm, y + sideMm / 2 - (down + 1) * cellMm, cellMm, cellMm),
    ),
  );
  // Filled as one shape, so that no hairline shows between cells.
  page.pushOperators(setFillingGrayscaleColor(0), ...black, fill());
}

/** A disc with the marker, an arrow ahead of it, the name behind it and the id beside it. */
export function robotCard(
  { dictionary, markerMm }: CameraSetup,
  id: number,
  name: Lettering,
  label: Lettering,
): Card {
  const sideMm = Math.round(markerMm / MARKER_SHARE);
  return {
    sideMm,
    draw(page, x, y) {
      page.drawCircle({ x, y, size: sideMm / 2, ...CUT_LINE });
      drawMarker(page, markerCells(dictionary, id), x, y, markerMm);
      const arrow = 'M 0 0 L 9 8 L 3.5 8 L 3.5 14 L -3.5 14 L -3.5 8 L -9 8 Z';
      page.drawSvgPath(arrow, { x, y: y + 0.77 * markerMm, scale: markerMm / 100, color: grayscale(0) });
      write(page, name, x, y - 0.7 * markerMm, 0.1 * markerMm, 0.64 * markerMm);
      write(page, label, x + 0.7 * markerMm, y - 0.025 * markerMm, 0.07 * markerMm, 0.13 * markerMm);
    },
  };
}

/** A disc with the marker, the name ahead of it, and behind it a place for the board that leaves the marker clear. */
export function carriedCard(
  { dictionary, markerMm }: CameraSetup,
  sideMm: number,
  id: number,
  [name, label, place]: Lettering[],
): Card {
  const quietMm = (0.5 + QUIET_SHARE) * markerMm;
  const placeMm = (quietMm + sideMm / 2) / 2;
  return {
    sideMm,
    draw(page, x, y) {
      page.drawCircle({ x, y, size: sideMm / 2, ...CUT_LINE });
      drawMarker(page, markerCells(dictionary, id), x, y, markerMm);
      write(page, name, x, y + quietMm + 8, 14, 0.5 * sideMm);
      write(page, label, x + placeMm, y - 2, 6, 20);
      page.drawCircle({ x, y: y - placeMm, size: BOARD_PLACE_MM / 2, ...CUT_LINE, borderDashArray: [1, 1] });
      write(page, place, x, y - placeMm - 1, 4, 0.8 * BOARD_PLACE_MM);
    },
  };
}

/** A square with the marker, its corner's name, and a tick on each side in line with its centre. */
export function cornerCard({ dictionary, cornerMarkerMm }: CameraSetup, id: number, label: Lettering): Card {
  const sideMm = 1.3 * cornerMarkerMm;
  return {
    sideMm,
    draw(page, x, y) {
      const [edge, inner] = [sideMm / 2, 0.47 * sideMm];
      page.drawSquare({ x: x - edge, y: y - edge, size: sideMm, ...CUT_LINE });
      drawMarker(page, markerCells(dictionary, id), x, y, cornerMarkerMm);
      for (const [dx, dy] of [
        [1, 0],
        [0, 1],
        [-1, 0],
        [0, -1],
      ]) {
        const at = (reach: number) => ({ x: x + dx * reach, y: y + dy * reach });
        page.drawLine({ start: at(inner), end: at(edge), thickness: 0.3 });
      }
      write(page, label, x - edge / 2, y - 0.485 * sideMm, 0.03 * sideMm, 0.9 * edge);
    },
  };
}

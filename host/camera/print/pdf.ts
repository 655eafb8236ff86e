import { grayscale, PDFDocument, PrintScaling, scale, StandardFonts } from 'pdf-lib';
import type { CameraSetup } from '../setup.js';
import { lettering } from './lettering.js';
import { fitted } from './shapes.js';
import { markerSheets, type Paper, PAPER_MM } from './sheet.js';

const POINTS_A_MM = 72 / 25.4;

interface Printed {
  readonly pdf: Uint8Array;
  readonly pages: number;
  /** Sentences for the user. */
  readonly notes: string[];
}

export async function printMarkers(setup: CameraSetup, paper: Paper): Promise<Printed> {
  const { sheets, notes } = markerSheets(setup, paper);
  const document = await PDFDocument.create();
  document.setTitle('gatherbot markers');
  document.catalog.getOrCreateViewerPreferences().setPrintScaling(PrintScaling.None);
  const font = await document.embedFont(StandardFonts.Helvetica);
  const [widthMm, heightMm] = PAPER_MM[paper];

  for (const shapes of sheets) {
    const page = document.addPage([widthMm * POINTS_A_MM, heightMm * POINTS_A_MM]);
    page.pushOperators(scale(POINTS_A_MM, POINTS_A_MM));
    for (const shape of shapes) {
      if ('path' in shape) {
        const { widthMm: borderWidth, grey = 0, dashMm } = shape.line ?? {};
        const line = { borderWidth, borderColor: grayscale(grey), borderDashArray: dashMm ? [dashMm] : [] };
        page.drawSvgPath(shape.path, { x: 0, y: heightMm, ...(shape.line ? line : { color: grayscale(0) }) });
        continue;
      }
      const lettered = lettering(shape.text, font);
      if (lettered) {
        const { left, sizeMm } = fitted(shape, lettered.widthEm);
        lettered.draw(page, left, heightMm - shape.y, sizeMm);
      } else {
        const { name, markerId } = setup.robots.find((robot) => robot.name === shape.text)!;
        notes.push(`No installed font can print the name ${name}. Write it on marker ${markerId} by hand.`);
      }
    }
  }
  return { pdf: await document.save(), pages: sheets.length, notes };
}

import { PDFDocument, PrintScaling, scale, StandardFonts, type PDFFont, type PDFPage } from 'pdf-lib';
import { cardDiameterMm } from '../../files/config/card.js';
import { InputError } from '../../system/errors.js';
import { CORNERS } from '../corners.js';
import type { CameraSetup } from '../setup.js';
import { carriedCard, cornerCard, robotCard, type Card } from './cards.js';
import { lettering, plainLettering } from './lettering.js';

const PAPER_MM = { a4: [210, 297], letter: [215.9, 279.4] };
export type Paper = keyof typeof PAPER_MM;

const POINTS_A_MM = 72 / 25.4;
/** Office printers leave up to this much of the edge blank. */
const MARGIN_MM = 10;
const FOOT_MM = 22;
const GAP_MM = 3;
const RULER_MM = 100;
/** The widest card that fits between the margins of either paper. */
const WIDEST_CARD_MM = 190;

interface Sheets {
  readonly pdf: Uint8Array;
  readonly pages: number;
  /** Sentences for the user. */
  readonly notes: string[];
}

export async function printMarkers(setup: CameraSetup, paper: Paper): Promise<Sheets> {
  const document = await PDFDocument.create();
  document.setTitle('gatherbot markers');
  document.catalog.getOrCreateViewerPreferences().setPrintScaling(PrintScaling.None);
  const font = await document.embedFont(StandardFonts.Helvetica);
  const plain = (text: string) => plainLettering(text, font);

  const notes: string[] = [];
  const robots: Card[] = [];
  const carried: Card[] = [];
  for (const { name, markerId, isCarried } of setup.robots) {
    const lettered = lettering(name, font);
    if (!lettered)
      notes.push(`No installed font can print the name ${name}. Write it on marker ${markerId} by hand.`);
    const [title, label] = [lettered ?? plain(''), plain(String(markerId))];
    if (isCarried)
      carried.push(carriedCard(setup, cardSideMm(setup), markerId, [title, label, plain('board here')]));
    else robots.push(robotCard(setup, markerId, title, label));
  }
  const corners = CORNERS.map(({ name }, id) => cornerCard(setup, id, plain(`${id}: ${name} corner`)));
  if (robots.some(({ sideMm }) => sideMm > setup.robotDiameterMm + 1)) {
    notes.push(
      `The discs are wider than the ${setup.robotDiameterMm} mm robots. Lower markerMm, or raise robotDiameterMm.`,
    );
  }

  const [widthMm, heightMm] = setup.tableMm;
  addPages(document, paper, robots, font, [
    `${setup.dictionary}, black squares of ${setup.markerMm} mm.`,
    "Fix each disc flat on its robot: the centre above the middle of the wheels' axle, the arrow forward.",
  ]);
  addPages(document, paper, carried, font, [
    `${setup.dictionary}, black squares of ${setup.markerMm} mm.`,
    'Cut out the disc, and tape its board on the dotted circle, clear of the marker. Carry it by the paper.',
  ]);
  addPages(document, paper, corners, font, [
    `${setup.dictionary}, black squares of ${setup.cornerMarkerMm} mm.`,
    `Tape them flat, anticlockwise from 0. Centre to centre, 0 to 1 is ${widthMm} mm and 0 to 3 is ${heightMm} mm.`,
  ]);
  return { pdf: await document.save(), pages: document.getPageCount(), notes };
}

/** A card is as wide as the robots' bodies, as far as the paper allows. Refuses one with no room for the board. */
function cardSideMm({ markerMm, robotDiameterMm }: CameraSetup): number {
  const sideMm = Math.min(robotDiameterMm, WIDEST_CARD_MM);
  const neededMm = cardDiameterMm(markerMm);
  if (neededMm <= sideMm) return sideMm;
  throw new InputError(
    `A card needs ${neededMm} mm across for a marker of ${markerMm} mm and the board, and has ${sideMm} mm. ` +
      `Lower camera.markerMm${neededMm <= WIDEST_CARD_MM ? ', or raise robotDiameterMm' : ''}.`,
  );
}

/** Lays cards of one size in a grid, on as many pages as they need. */
function addPages(document: PDFDocument, paper: Paper, cards: Card[], font: PDFFont, caption: Caption): void {
  if (cards.length === 0) return;
  const [widthMm, heightMm] = PAPER_MM[paper];
  const pitchMm = cards[0].sideMm + GAP_MM;
  const fitting = (lengthMm: number) => Math.floor((lengthMm - 2 * MARGIN_MM + GAP_MM) / pitchMm);
  const [columns, rows] = [fitting(widthMm), fitting(heightMm - FOOT_MM)];
  for (let first = 0; first < cards.length; first += columns * rows) {
    const page = document.addPage([widthMm * POINTS_A_MM, heightMm * POINTS_A_MM]);
    page.pushOperators(scale(POINTS_A_MM, POINTS_A_MM));
    cards.slice(first, first + columns * rows).forEach((card, i) => {
      const x = widthMm / 2 + ((i % columns) - (columns - 1) / 2) * pitchMm;
      card.draw(page, x, heightMm - MARGIN_MM - card.sideMm / 2 - Math.floor(i / columns) * pitchMm);
    });
    drawFoot(page, font, caption);
  }
}

type Caption = [sizes: string, placing: string];

function drawFoot(page: PDFPage, font: PDFFont, [sizes, placing]: Caption): void {
  const [left, baseline] = [MARGIN_MM + 2, MARGIN_MM + 11];
  const line = (x: number, y: number, toX: number, toY: number) =>
    page.drawLine({ start: { x, y }, end: { x: toX, y: toY }, thickness: 0.2 });
  const text = (words: string, x: number, y: number) => page.drawText(words, { x, y, size: 3, font });
  line(left, baseline, left + RULER_MM, baseline);
  for (let mm = 0; mm <= RULER_MM; mm++) {
    line(left + mm, baseline, left + mm, baseline + (mm % 10 === 0 ? 4 : mm % 5 === 0 ? 3 : 2));
    if (mm % 10 === 0) text(String(mm), left + mm - font.widthOfTextAtSize(String(mm), 3) / 2, baseline + 5);
  }
  text(`This ruler must measure ${RULER_MM} mm.`, left + RULER_MM + 8, baseline + 4.5);
  text('If it does not, print again at 100% (actual size).', left + RULER_MM + 8, baseline);
  text(placing, left, baseline - 5.5);
  text(`gatherbot markers: ${sizes}`, left, baseline - 10);
}

// Lays the markers out on sheets of paper.
import { cardDiameterMm } from '../../files/config/card.js';
import { InputError } from '../../system/errors.js';
import { CORNERS } from '../corners.js';
import type { CameraSetup } from '../setup.js';
import { type Card, carriedCard, cornerCard, robotCard } from './cards.js';
import type { Shape } from './shapes.js';

export const PAPER_MM = { a4: [210, 297], letter: [215.9, 279.4] };
export type Paper = keyof typeof PAPER_MM;

/** Office printers leave up to this much of the edge blank. */
const MARGIN_MM = 10;
const FOOT_MM = 22;
const GAP_MM = 3;
const RULER_MM = 100;
/** The widest card that fits between the margins of either paper. */
const WIDEST_CARD_MM = 190;

type Caption = [sizes: string, placing: string];

/** The shapes on each sheet, and `notes` for the user. */
export function markerSheets(
  setup: CameraSetup,
  paper: Paper,
  { hasCorners = true } = {},
): { sheets: Shape[][]; notes: string[] } {
  const discs = setup.robots.filter(({ isCarried }) => !isCarried).map((robot) => robotCard(setup, robot));
  const carried = setup.robots
    .filter(({ isCarried }) => isCarried)
    .map((robot) => carriedCard(setup, robot, cardSideMm(setup)));
  const corners = hasCorners ? CORNERS.map((_, id) => cornerCard(setup, id)) : [];
  const notes = discs.some(({ sideMm }) => sideMm > setup.robotDiameterMm + 1)
    ? [
        `The discs are wider than the ${setup.robotDiameterMm} mm robots. Lower markerMm, or raise robotDiameterMm.`,
      ]
    : [];

  const [widthMm, heightMm] = setup.tableMm;
  const sheets = [
    ...sheetsOf(discs, paper, [
      `${setup.dictionary}, black squares of ${setup.markerMm} mm.`,
      "Fix each disc flat on its robot: the centre above the middle of the wheels' axle, the arrow forward.",
    ]),
    ...sheetsOf(carried, paper, [
      `${setup.dictionary}, black squares of ${setup.markerMm} mm.`,
      'Cut out the disc, and tape its board on the dotted circle, clear of the marker. Carry it by the paper.',
    ]),
    ...sheetsOf(corners, paper, [
      `${setup.dictionary}, black squares of ${setup.cornerMarkerMm} mm.`,
      `Tape them flat, anticlockwise from 0. Centre to centre, 0 to 1 is ${widthMm} mm and 0 to 3 is ${heightMm} mm.`,
    ]),
  ];
  return { sheets, notes };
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

/** Lays cards of one size in a grid, on as many sheets as they need. */
function sheetsOf(cards: Card[], paper: Paper, caption: Caption): Shape[][] {
  if (cards.length === 0) return [];
  const [widthMm, heightMm] = PAPER_MM[paper];
  const pitchMm = cards[0].sideMm + GAP_MM;
  const fitting = (lengthMm: number) => Math.floor((lengthMm - 2 * MARGIN_MM + GAP_MM) / pitchMm);
  const [columns, rows] = [fitting(widthMm), fitting(heightMm - FOOT_MM)];
  const perSheet = columns * rows;
  return Array.from({ length: Math.ceil(cards.length / perSheet) }, (_, sheet) => [
    ...cards.slice(sheet * perSheet, (sheet + 1) * perSheet).flatMap((card, i) => {
      const x = widthMm / 2 + ((i % columns) - (columns - 1) / 2) * pitchMm;
      return card.shapesAt(x, MARGIN_MM + card.sideMm / 2 + Math.floor(i / columns) * pitchMm);
    }),
    ...foot(heightMm, caption),
  ]);
}

function foot(heightMm: number, [sizes, placing]: Caption): Shape[] {
  const [left, baseline, sizeMm] = [MARGIN_MM + 2, heightMm - MARGIN_MM - 11, 3];
  const marks = Array.from({ length: RULER_MM + 1 }, (_, mm) => mm);
  const ticks = marks.map((mm) => `M${left + mm} ${baseline}v${mm % 10 === 0 ? -4 : mm % 5 === 0 ? -3 : -2}`);
  const beside = left + RULER_MM + 8;
  return [
    { path: `M${left} ${baseline}h${RULER_MM}${ticks.join('')}`, line: { widthMm: 0.2 } },
    ...marks
      .filter((mm) => mm % 10 === 0)
      .map((mm) => ({ text: String(mm), x: left + mm, y: baseline - 5, sizeMm, widthMm: 10 })),
    { text: `This ruler must measure ${RULER_MM} mm.`, x: beside, y: baseline - 4.5, sizeMm },
    { text: 'If it does not, print again at 100% (actual size).', x: beside, y: baseline, sizeMm },
    { text: placing, x: left, y: baseline + 5.5, sizeMm },
    { text: `gatherbot markers: ${sizes}`, x: left, y: baseline + 10, sizeMm },
  ];
}

import * as z from 'zod';
import { DEFAULT_DICTIONARY, DICTIONARY_NAMES } from './dictionaries.js';

export const DEFAULT_CORNER_MARKER_MM = 90;
export const DEFAULT_MARKER_HEIGHT_MM = 50;
/** With its white margin, a marker of this side still fits across A4 and Letter. */
export const MOST_MARKER_MM = 115;

const millimetres = (least: number, most: number, meaning: string) =>
  z.number().min(least).max(most).optional().describe(meaning);

/** The `camera` block of flash.config.json. */
export const cameraSchema = z.strictObject({
  dictionary: z
    .enum(DICTIONARY_NAMES)
    .optional()
    .describe(`The OpenCV dictionary that the markers come from. Default: ${DEFAULT_DICTIONARY}.`),
  markerMm: millimetres(
    10,
    MOST_MARKER_MM,
    "The side of the black square on a robot. Default: the largest that fits the robot's top.",
  ),
  cornerMarkerMm: millimetres(
    20,
    MOST_MARKER_MM,
    `The side of the black square at a corner of the table. Default: ${DEFAULT_CORNER_MARKER_MM}.`,
  ),
  cornerMarkerHeightMm: millimetres(0, 500, 'How far the corner markers lie above the table. Default: 0.'),
  lensHeightMm: millimetres(
    200,
    10_000,
    'How far the lens is above the table. Default: worked out from the markers.',
  ),
});

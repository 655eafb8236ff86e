import type { Pixel } from '../detect/picture.js';
import { centreOf } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';

export type Size = readonly [width: number, height: number];

/** What stays the same when the camera is moved. Lengths are in half-diagonals of the picture. */
export interface Lens {
  /** The logarithm of the focal length, so that no step of a fit can put the lens under the table. */
  readonly logFocal: number;
  /** A point at radius r from the axis belongs at r / (1 - k1 r² - k2 r⁴), which suits wide lenses too. */
  readonly k1: number;
  readonly k2: number;
  /** Where the optical axis is, from the middle of the picture. */
  readonly axisX: number;
  readonly axisY: number;
  /** How large markers are, as a share of their stated size: a printer may shrink the page. */
  readonly printScale: number;
  /** A further scale for robots' markers alone, which are small enough for sharpening to change their size. */
  readonly robotScale: number;
  /** How much higher the robots' markers are than stated. It is 0 unless the picture leaves no doubt. */
  readonly raisedMm: number;
}

export interface Mapping extends Lens {
  /** Where the optical axis meets the table. */
  readonly aimXMm: number;
  readonly aimYMm: number;
  /** What half the picture's diagonal covers there. */
  readonly spanMm: number;
  readonly rollRad: number;
  readonly tiltXRad: number;
  readonly tiltYRad: number;
}

type Xyz = readonly [x: number, y: number, z: number];

/** A direction of the camera's own (right, up, back) on the table's axes. */
function turned({ rollRad, tiltXRad, tiltYRad }: Mapping, [right, up, back]: Xyz): Xyz {
  const spin = (a: number, b: number, rad: number) => [
    a * Math.cos(rad) - b * Math.sin(rad),
    a * Math.sin(rad) + b * Math.cos(rad),
  ];
  const [x1, y1] = spin(right, up, rollRad);
  const [y, z1] = spin(y1, back, tiltXRad);
  const [z, x] = spin(z1, x1, tiltYRad);
  return [x, y, z];
}

export function lensPlaceMm(mapping: Mapping): Xyz {
  const [x, y, z] = turned(mapping, [0, 0, Math.exp(mapping.logFocal) * mapping.spanMm]);
  return [mapping.aimXMm + x, mapping.aimYMm + y, z];
}

/** The angle between the optical axis and straight down. */
export const tiltRad = (mapping: Mapping): number => Math.acos(turned(mapping, [0, 0, 1])[2]);

/** The place on the table under a pixel, for something that is `heightMm` above the table. */
type ToTable = (pixel: Pixel, heightMm: number) => Point;

export function toTable(mapping: Mapping, [width, height]: Size): ToTable {
  const { logFocal, k1, k2, axisX, axisY } = mapping;
  const halfDiagonal = Math.hypot(width, height) / 2;
  const eye = lensPlaceMm(mapping);
  const [right, up, ahead] = [
    turned(mapping, [1, 0, 0]),
    turned(mapping, [0, 1, 0]),
    turned(mapping, [0, 0, -Math.exp(logFocal)]),
  ];
  return (pixel, heightMm) => {
    const x = (pixel[0] - (width - 1) / 2) / halfDiagonal - axisX;
    const y = ((height - 1) / 2 - pixel[1]) / halfDiagonal - axisY;
    const r2 = x * x + y * y;
    const gain = 1 / (1 - r2 * (k1 + r2 * k2));
    const ray = (axis: number) => ahead[axis] + gain * (x * right[axis] + y * up[axis]);
    const reach = (heightMm - eye[2]) / ray(2);
    return [eye[0] + reach * ray(0), eye[1] + reach * ray(1)];
  };
}

interface Square {
  readonly centre: Point;
  /** Where the marker's top edge faces. */
  readonly headingRad: number;
  readonly sideMm: number;
}

/** A marker's corners in its own frame, for a side of 1: ahead and to the left. */
const OWN_CORNERS: Point[] = [
  [0.5, 0.5],
  [0.5, -0.5],
  [-0.5, -0.5],
  [-0.5, 0.5],
];

/** The square nearest to a marker's four corners on the table. */
export function nearestSquare(corners: readonly Point[]): Square {
  let [along, across] = [0, 0];
  corners.forEach(([x, y], i) => {
    const [ahead, left] = OWN_CORNERS[i];
    along += ahead * x + left * y;
    across += ahead * y - left * x;
  });
  return {
    centre: centreOf(corners),
    headingRad: Math.atan2(across, along),
    sideMm: Math.hypot(along, across) / 2,
  };
}

export function cornersOf({ centre: [x, y], headingRad, sideMm }: Square): Point[] {
  const [cos, sin] = [sideMm * Math.cos(headingRad), sideMm * Math.sin(headingRad)];
  return OWN_CORNERS.map(([ahead, left]) => [x + cos * ahead - sin * left, y + sin * ahead + cos * left]);
}

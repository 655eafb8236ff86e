// Finds the mapping from the markers alone. The corners' centres fix the table. That every marker is a square of
// known size fixes the lens's distortion, and robots' markers, being nearer and so larger, fix its height.
import { cornerMm, CORNERS } from '../corners.js';
import type { Marker } from '../detect/detect.js';
import { bearing, centreOf, distance } from '../../model/geometry.js';
import { homography, mapped, meanSide } from '../plane.js';
import type { Point } from '../../model/types.js';
import type { CameraSetup } from '../setup.js';
import { leastSquares, sumOfSquares } from './least-squares.js';
import {
  cornersOf,
  lensPlaceMm,
  nearestSquare,
  toTable,
  type Lens,
  type Mapping,
  type Size,
} from './mapping.js';
import { mean } from '../../system/statistics.js';

/** The prior for each lens parameter: a usual value and its standard deviation. It settles what markers do not. */
const USUAL_LENS: Record<keyof Lens, readonly [number, number]> = {
  logFocal: [Math.log(1.4), 0.3],
  k1: [0.03, 0.15],
  k2: [0, 0.05],
  axisX: [0, 0.02],
  axisY: [0, 0.02],
  printScale: [1, 0.03],
  robotScale: [1, 0.002],
  raisedMm: [0, 40],
};
const LENS_KEYS = Object.keys(USUAL_LENS) as (keyof Lens)[];
/** A lens that has been surveyed before is known this many times better. */
const KNOWN_LENS_GAIN = 100;

// Standard deviations: of a detected corner, of a marker laid down by hand, and of a tape measure held to a lens.
const CORNER_PX = 0.08;
const PLACING_MM = 1;
const TAPE_MM = 10;

// Past these the markers are not where, or not what, the set-up says, and poses would be centimetres out.
const MOST_MISPLACED_MM = 12;
const MOST_MISSHAPEN = 0.025;
const MOST_MISPRINTED = 0.1;

// Sharpening changes a small marker's size as a few millimetres of height would. So the stated height is given up only
// for one that is this far from it, and that lowers the sum of squared errors by this much.
const LEAST_RAISED_MM = 7;
const LEAST_RAISED_GAIN = 6;

type Survey = { mapping: Mapping; problem?: undefined } | { mapping?: undefined; problem: string };

/** `markers` holds each corner marker once, in order, and then any robots' markers. */
export function survey(setup: CameraSetup, size: Size, markers: readonly Marker[], lens?: Lens): Survey {
  const centres = markers.slice(0, CORNERS.length).map((marker) => centreOf(marker.corners));
  const problem = orderProblem(centres);
  if (problem) return { problem };

  const start = roughMapping(setup, size, centres, lens);
  const cornerErrorMm = (CORNER_PX * start.spanMm) / (Math.hypot(...size) / 2);
  const errorsOf = (trial: Mapping, isRough = false) => [
    ...misfits(setup, size, trial, markers).flatMap(({ shapeMm, placeMm = [] }) => {
      const shape = shapeMm.map((error) => error / cornerErrorMm);
      return [
        ...(isRough && placeMm.length > 0 ? shape : downweighted(shape)),
        ...placeMm.map((error) => error / PLACING_MM),
      ];
    }),
    ...LENS_KEYS.map((key) => {
      const [usual, spread] = USUAL_LENS[key];
      return ((trial[key] - (lens?.[key] ?? usual)) / spread) * (lens ? KNOWN_LENS_GAIN : 1);
    }),
    setup.lensHeightMm === undefined ? 0 : (lensPlaceMm(trial)[2] - setup.lensHeightMm) / TAPE_MM,
  ];
  const { raisedMm, ...rest } = start;
  // At first every shape fits badly, so the corner markers keep their full weight until the fit is near.
  const near = leastSquares(rest, (trial) => errorsOf({ ...trial, raisedMm }, true));
  let mapping = { ...leastSquares(near, (trial) => errorsOf({ ...trial, raisedMm })), raisedMm };
  // Under a measured lens, a wrong size and a wrong height look alike, and the user is asked instead.
  if (!lens && setup.lensHeightMm === undefined && markers.length > CORNERS.length) {
    const raised = leastSquares<keyof Mapping>(mapping, errorsOf);
    const gain = sumOfSquares(errorsOf(mapping)) - sumOfSquares(errorsOf(raised));
    if (Math.abs(raised.raisedMm) > LEAST_RAISED_MM && gain > LEAST_RAISED_GAIN) mapping = raised;
  }

  const isSound =
    Math.abs(mapping.printScale - 1) < MOST_MISPRINTED &&
    misfits(setup, size, mapping, markers.slice(0, CORNERS.length)).every(
      ({ shapeMm, placeMm = [] }) =>
        Math.hypot(...placeMm) < MOST_MISPLACED_MM && rms(shapeMm) < MOST_MISSHAPEN * setup.cornerMarkerMm,
    );
  if (isSound) return { mapping };
  return lens ? survey(setup, size, markers) : { problem: sizeProblem(setup, markers) };
}

const rms = (errors: number[]): number => Math.sqrt(mean(errors.map((error) => error * error)));

/** Caps the pull of one marker's shape: it may be under glare, in someone's hand, or at another height than stated. */
function downweighted(errors: number[]): number[] {
  const weight = 1 / Math.hypot(1, rms(errors) / 1.5);
  return errors.map((error) => error * weight);
}

/** How far each marker is from a square of its size, and each corner marker from its corner. */
function misfits(setup: CameraSetup, size: Size, mapping: Mapping, markers: readonly Marker[]) {
  const place = toTable(mapping, size);
  return markers.map(({ id, corners }) => {
    const robot = setup.robots.find(({ markerId }) => markerId === id);
    const seen = corners.map((corner) =>
      place(corner, robot ? robot.markerHeightMm + mapping.raisedMm : setup.cornerMarkerHeightMm),
    );
    const square = nearestSquare(seen);
    const sideMm = mapping.printScale * (robot ? mapping.robotScale * setup.markerMm : setup.cornerMarkerMm);
    return {
      shapeMm: cornersOf({ ...square, sideMm }).flatMap(([x, y], i) => [seen[i][0] - x, seen[i][1] - y]),
      placeMm: robot
        ? undefined
        : cornerMm(id, setup.tableMm).map((value, axis) => square.centre[axis] - value),
    };
  });
}

/** A camera that looks straight down through a usual lens, and agrees with the corners in mid-picture. */
function roughMapping(setup: CameraSetup, [width, height]: Size, centres: Point[], lens?: Lens): Mapping {
  const onTable = homography(
    centres,
    CORNERS.map((_, id) => cornerMm(id, setup.tableMm)),
  );
  const aim = mapped(onTable, [width / 2, height / 2]);
  const next = mapped(onTable, [width / 2 + 1, height / 2]);
  return {
    ...(Object.fromEntries(
      LENS_KEYS.map((key) => [key, lens?.[key] ?? USUAL_LENS[key][0]]),
    ) as unknown as Lens),
    aimXMm: aim[0],
    aimYMm: aim[1],
    spanMm: (distance(aim, next) * Math.hypot(width, height)) / 2,
    rollRad: bearing(aim, next),
    tiltXRad: 0,
    tiltYRad: 0,
  };
}

function orderProblem(centres: Point[]): string | undefined {
  // A picture's y runs down, so a left turn on the table has a negative cross product here.
  const leftTurns = centres.filter(([x, y], i) => {
    const [[bx, by], [cx, cy]] = [centres[(i + 1) % 4], centres[(i + 2) % 4]];
    return (bx - x) * (cy - by) - (by - y) * (cx - bx) < 0;
  }).length;
  if (leftTurns === 4) return undefined;
  if (leftTurns === 0) return 'The corner markers run clockwise. Swap 1 and 3.';
  return 'The corner markers are out of order. Lay 0, 1, 2 and 3 anticlockwise around the table.';
}

function sizeProblem({ tableMm: [width, height], cornerMarkerMm }: CameraSetup, markers: readonly Marker[]) {
  const apartMm = (from: number, to: number) => {
    const [a, b] = [markers[from].corners, markers[to].corners];
    return (cornerMarkerMm * distance(centreOf(a), centreOf(b))) / mean([meanSide(a), meanSide(b)]);
  };
  const about = (...lengthsMm: number[]) => 50 * Math.round(mean(lengthsMm) / 50);
  return (
    `The corner markers do not make a rectangle of ${width} x ${height} mm: if each is ${cornerMarkerMm} mm wide, ` +
    `0 is about ${about(apartMm(0, 1), apartMm(3, 2))} mm from 1 and ${about(apartMm(0, 3), apartMm(1, 2))} mm from 3. ` +
    'Measure between their centres and across both diagonals, then move them or correct "table" in the config.'
  );
}

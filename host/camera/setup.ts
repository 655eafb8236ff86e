import type { FleetConfig } from '../files/config/config.js';
import { InputError } from '../system/errors.js';
import { CARD_MARKER_MM } from '../files/config/card.js';
import { CORNERS } from './corners.js';
import {
  DEFAULT_DICTIONARY,
  DICTIONARIES,
  DICTIONARY_NAMES,
  type DictionaryName,
} from '../files/config/dictionaries.js';
import {
  DEFAULT_CORNER_MARKER_MM,
  DEFAULT_MARKER_HEIGHT_MM,
  MOST_MARKER_MM,
} from '../files/config/camera.js';

export interface MarkedRobot {
  readonly name: string;
  readonly markerId: number;
  readonly markerHeightMm: number;
  /** Set if the marker is on a card, with a board that a person carries. */
  readonly isCarried?: true;
}

/** All that the tracker knows beforehand. It is plain JSON, so that a page can be sent it. */
export interface CameraSetup {
  readonly dictionary: DictionaryName;
  /** The table's size, between the centres of the corner markers. */
  readonly tableMm: readonly [width: number, height: number];
  readonly robotDiameterMm: number;
  readonly markerMm: number;
  readonly cornerMarkerMm: number;
  readonly cornerMarkerHeightMm: number;
  readonly lensHeightMm?: number;
  readonly robots: readonly MarkedRobot[];
}

interface TrackedFleet {
  readonly names: readonly string[];
  readonly tableMm: readonly [width: number, height: number];
  readonly robotDiameterMm: number;
}

/** A marker's side as a share of the robot's diameter. It leaves white around the marker's corners. */
export const MARKER_SHARE = 0.63;

/** The set-up for a fleet. A robot that the config does not name takes the lowest free marker id. */
export function cameraSetup(
  fleet: TrackedFleet,
  config?: Pick<FleetConfig, 'camera' | 'robots'>,
): CameraSetup {
  const { names, tableMm, robotDiameterMm } = fleet;
  const known = names.map((name) => config?.robots.find((robot) => robot.name === name));
  const taken = new Set(known.map((robot) => robot?.markerId));
  let nextId = CORNERS.length;
  const freeId = () => {
    while (taken.has(nextId)) nextId++;
    return nextId++;
  };
  const hasCards = known.some((robot) => robot?.drive === 'hand');
  const setup: CameraSetup = {
    dictionary: DEFAULT_DICTIONARY,
    tableMm,
    robotDiameterMm,
    markerMm: hasCards
      ? CARD_MARKER_MM
      : Math.min(MOST_MARKER_MM, Math.floor(MARKER_SHARE * robotDiameterMm)),
    cornerMarkerMm: DEFAULT_CORNER_MARKER_MM,
    cornerMarkerHeightMm: 0,
    ...config?.camera,
    robots: names.map((name, i) => ({
      name,
      markerId: known[i]?.markerId ?? freeId(),
      markerHeightMm: known[i]?.markerHeightMm ?? DEFAULT_MARKER_HEIGHT_MM,
      ...(known[i]?.drive === 'hand' && { isCarried: true as const }),
    })),
  };
  checkIds(setup);
  return setup;
}

/** The set-up for a config's table, with its robots or with others by name. */
export function configuredSetup(
  config: FleetConfig,
  names = config.robots.map(({ name }) => name),
): CameraSetup {
  const { table, robotDiameterMm } = config;
  return cameraSetup({ names, tableMm: [table.widthMm, table.heightMm], robotDiameterMm }, config);
}

function checkIds({ dictionary, robots }: CameraSetup): void {
  const { size, codes } = DICTIONARIES[dictionary];
  const robot = robots.find(({ markerId }) => markerId >= size);
  if (!robot) return;
  const larger = DICTIONARY_NAMES.find(
    (name) => DICTIONARIES[name].codes === codes && DICTIONARIES[name].size > robot.markerId,
  );
  throw new InputError(
    `${robot.name} has marker ${robot.markerId}, but ${dictionary} ends at ${size - 1}. ` +
      `Give it a lower markerId${larger ? `, or use ${larger}` : ''}.`,
  );
}

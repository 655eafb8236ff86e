import type { FleetConfig } from '../files/config/config.js';
import type { Problem } from '../system/problem.js';
import type { TrackedRobot } from '../table/tracker/message.js';
import { CORNERS } from './corners.js';
import { detectMarkers, type Marker } from './detect/detect.js';
import type { Picture } from './detect/picture.js';
import { DICTIONARIES, DICTIONARY_NAMES, type DictionaryName } from '../files/config/dictionaries.js';
import { oriented } from './photo.js';
import { DEFAULT_MARKER_HEIGHT_MM } from '../files/config/camera.js';
import { configuredSetup, type CameraSetup } from './setup.js';
import { Tracking, type Report } from './track/tracking.js';

export interface Location {
  readonly dictionary: DictionaryName;
  readonly markers: (Marker & { name?: string })[];
  /** Empty unless the four corners are in view. */
  readonly poses: (TrackedRobot & { id: number })[];
  readonly camera?: Report['camera'];
  readonly problems: Problem[];
}

const MIRRORED = 2;

/** What the tracker makes of one picture. If the config lists no robot, every marker but the corners is one. */
export function locate(picture: Picture, config: FleetConfig, chosen?: DictionaryName): Location {
  const configured = configuredSetup(config);
  const dictionary = chosen ?? configured.dictionary;
  const markers = detectMarkers(picture, dictionary);
  if (markers.length === 0)
    return { dictionary, markers, poses: [], problems: [whyNone(picture, dictionary)] };
  if (markers.every(({ id }) => id >= CORNERS.length)) {
    const problem = 'No corner marker (ids 0 to 3) is in view, so there are no table poses.';
    return { dictionary, markers, poses: [], problems: [problem] };
  }

  const setup = configured.robots.length > 0 ? configured : withRobotsSeen(configured, markers);
  const report = new Tracking(setup, [picture.width, picture.height], 1).see(markers, 0);
  const idOf = new Map(setup.robots.map(({ name, markerId }) => [name, markerId]));
  return {
    dictionary,
    markers: report.sightings.map(({ id, name, corners }) => ({ id, name, corners })),
    poses: report.robots.map((robot) => ({ id: idOf.get(robot.name)!, ...robot })),
    camera: report.camera,
    problems: report.problems,
  };
}

function withRobotsSeen(setup: CameraSetup, markers: Marker[]): CameraSetup {
  const ids = new Set(markers.map(({ id }) => id).filter((id) => id >= CORNERS.length));
  const robots = [...ids].map((id) => ({
    name: `marker ${id}`,
    markerId: id,
    markerHeightMm: DEFAULT_MARKER_HEIGHT_MM,
  }));
  return { ...setup, robots };
}

/** Tries the two usual causes: a mirrored picture, and markers from another dictionary. */
function whyNone(picture: Picture, dictionary: DictionaryName): Problem {
  if (detectMarkers(oriented(picture, MIRRORED), dictionary).length > 0) {
    return 'The picture is mirrored. Turn mirroring off in the program that took it.';
  }
  const isLargest = (name: DictionaryName) =>
    DICTIONARY_NAMES.findLast((other) => DICTIONARIES[other].codes === DICTIONARIES[name].codes) === name;
  const [likeliest] = DICTIONARY_NAMES.filter(isLargest)
    .map((name) => ({ name, count: detectMarkers(picture, name).length }))
    .sort((a, b) => b.count - a.count);
  return likeliest.count > 0
    ? {
        text: `No marker of ${dictionary} is in view, but ${likeliest.name} matches.`,
        cause: 'other-dictionary',
      }
    : 'No marker is in view. Each needs a white margin, a sharp picture, and a width of about 20 pixels or more.';
}

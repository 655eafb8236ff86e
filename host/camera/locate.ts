import type { FleetConfig } from '../files/config/config.js';
import type { Problem } from '../system/problem.js';
import type { TrackedRobot } from '../table/tracker/message.js';
import { CORNERS } from './corners.js';
import { detectMarkers, type Marker } from './detect/detect.js';
import { IS_MIRRORED, isMirrored } from './detect/mirror.js';
import { mirrored, type Picture } from './detect/picture.js';
import { LARGEST_DICTIONARIES, type DictionaryName } from '../files/config/dictionaries.js';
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

/** What the tracker makes of one picture. If the config lists no robot, every marker but the corners is one. */
export function locate(picture: Picture, config: FleetConfig, chosen?: DictionaryName): Location {
  const configured = configuredSetup(config);
  const dictionary = chosen ?? configured.dictionary;
  const markers = detectMarkers(picture, dictionary);
  if (markers.length === 0) return { dictionary, markers, poses: [], problems: whyNone(picture, dictionary) };
  const hasCorners = CORNERS.every((_, corner) => markers.some(({ id }) => id === corner));
  // What reads in a mirrored picture has a wrong id or a wrong front, so none of it is given.
  if (!hasCorners && isMirrored(picture, markers, { ...configured, dictionary }))
    return { dictionary, markers: [], poses: [], problems: [IS_MIRRORED] };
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

/** Tries the two usual causes, alone and together: a mirrored picture, and markers from another dictionary. */
function whyNone(picture: Picture, dictionary: DictionaryName): Problem[] {
  const inMirror = mirrored(picture);
  const others = LARGEST_DICTIONARIES.filter((name) => name !== dictionary);
  // Among equal counts the first wins, which has the fewest faults.
  const [{ name, view, count }] = [
    { name: dictionary, view: inMirror },
    ...[picture, inMirror].flatMap((view) => others.map((name) => ({ name, view }))),
  ]
    .map((trial) => ({ ...trial, count: detectMarkers(trial.view, trial.name).length }))
    .sort((a, b) => b.count - a.count);
  if (count === 0) {
    return [
      'No marker is in view. Each needs a white margin, a sharp picture, and a width of about 20 pixels or more.',
    ];
  }
  const text = `No marker of ${dictionary} is in view, but ${name} matches.`;
  return [
    ...(view === inMirror ? [IS_MIRRORED] : []),
    ...(name === dictionary ? [] : [{ text, cause: 'other-dictionary' } as const]),
  ];
}

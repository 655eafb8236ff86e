// What the doctor makes of a few seconds of the camera's findings.
import { type Check, failed, passed, warned } from '../boards/doctor/check.js';
import { counted } from '../system/words.js';
import { CORNERS } from './corners.js';
import type { Findings } from './findings.js';
import { mean, median } from '../system/statistics.js';
import type { CameraSetup } from './setup.js';
import { heightProblems } from './track/heights.js';

/** A marker that is seen in a smaller share of the frames will keep stopping its robot. */
const STEADY_SHARE = 0.9;
const LEAST_SIDE_PX = 20;
/** Robots keep stopping below the first rate, and have little to spare below the second. */
const LEAST_FRAMES_PER_SECOND = 5;
const GOOD_FRAMES_PER_SECOND = 10;

const shareOf = (frames: readonly Findings[], isTrue: (frame: Findings) => boolean): number =>
  frames.filter(isTrue).length / frames.length;

export const isWhole = ({ ids, tracked }: Findings, { robots }: CameraSetup): boolean =>
  tracked.length === robots.length && CORNERS.every((_, id) => ids.includes(id));

export const isSteady = (frames: readonly Findings[], name: string): boolean =>
  shareOf(frames, ({ tracked }) => tracked.includes(name)) >= STEADY_SHARE;

/** The doctor's checks of the camera. `frames` must not be empty. */
export function cameraChecks(frames: readonly Findings[], setup: CameraSetup): Check[] {
  const last = frames.at(-1)!;
  return [
    ...markerChecks(frames, setup),
    ...viewChecks(frames, setup),
    frameTime(frames),
    ...heightChecks(last),
  ];
}

function markerChecks(frames: readonly Findings[], { robots }: CameraSetup): Check[] {
  const markers = [
    ...CORNERS.map(({ name }, id) => ({ id, name: `corner ${id} (${name})` })),
    ...robots.map(({ name, markerId }) => ({ id: markerId, name: `${name} (marker ${markerId})` })),
  ].map(({ id, name }) => ({ name, share: shareOf(frames, ({ ids }) => ids.includes(id)) }));
  const unseen = markers.filter(({ share }) => share === 0).map(({ name }) => name);
  const intermittent = markers
    .filter(({ share }) => share > 0 && share < STEADY_SHARE)
    .map(({ name, share }) => `${name} in ${Math.floor(100 * share)}%`);
  const leastPx = Math.min(...frames.flatMap(({ sidesPx }) => sidesPx));
  const checks = [
    unseen.length > 0 &&
      failed(
        'markers',
        `Not seen: ${unseen.join(', ')}.`,
        'Put each in view, flat, uncovered and out of glare.',
      ),
    intermittent.length > 0 &&
      warned(
        'markers',
        `Seen in only some frames: ${intermittent.join(', ')}.`,
        'Look for glare, a hard shadow or a curled marker, or add light.',
      ),
    leastPx < LEAST_SIDE_PX &&
      warned(
        'markers',
        `The smallest is ${Math.floor(leastPx)} pixels wide, and should be ${LEAST_SIDE_PX}.`,
        'Lower the camera, or choose 1080p.',
      ),
  ].filter((check) => check !== false);
  return checks.length > 0
    ? checks
    : [passed('markers', `All 4 corners and ${counted(robots.length, 'robot')} are seen.`)];
}

/** Checks that the markers in view give poses, and passes on the camera page's other problems. */
function viewChecks(frames: readonly Findings[], { robots }: CameraSetup): Check[] {
  const { lensHeightMm, problems, heights, ids } = frames.at(-1)!;
  const told = heightProblems(heights);
  const rest = problems
    .filter((problem) => !told.includes(problem) && !/not seen:/i.test(problem))
    .join('\n');
  if (lensHeightMm === undefined) return [failed('view', 'The picture cannot be mapped to the table.', rest)];
  const unposed = robots
    .filter(
      ({ name, markerId }) => ids.includes(markerId) && !frames.some(({ tracked }) => tracked.includes(name)),
    )
    .map(({ name }) => name);
  if (unposed.length > 0) return [failed('view', `Seen, but given no pose: ${unposed.join(', ')}.`, rest)];
  const finding = `The lens seems ${(lensHeightMm / 1000).toFixed(2)} m above the table.`;
  return [rest ? warned('view', finding, rest) : passed('view', finding)];
}

function frameTime(frames: readonly Findings[]): Check {
  const rate = median(frames.map(({ framesPerSecond }) => framesPerSecond));
  const workMs = median(frames.map((frame) => frame.workMs));
  const finding = `${rate.toFixed(1)} frames a second, and ${Math.round(workMs)} ms to read each.`;
  if (rate >= GOOD_FRAMES_PER_SECOND) return passed('frame time', finding);
  const fix =
    workMs * rate > 500
      ? 'This computer is the limit. Close other programs, plug it in, or choose 720p.'
      : 'The camera is the limit. Add light, since it slows down in a dim room, or choose 720p.';
  return (rate < LEAST_FRAMES_PER_SECOND ? failed : warned)('frame time', finding, fix);
}

function heightChecks({ heights }: Findings): Check[] {
  const subject = 'marker height';
  if (heights.length === 0)
    return [warned(subject, 'Not measured.', 'It takes a robot at rest, with a pose.')];
  const problems = heightProblems(heights);
  const fix = 'Correct the config. With a wrong height, robots may not be quite where they seem.';
  if (problems.length > 0) return problems.map((problem) => warned(subject, problem, fix));
  const [seenMm, statedMm] = [heights.map((each) => each.seenMm), heights.map((each) => each.statedMm)].map(
    mean,
  );
  const finding = `The markers' size fits markerHeightMm: they seem ${Math.round(seenMm)} mm up, for ${Math.round(statedMm)} stated.`;
  return [passed(subject, finding)];
}

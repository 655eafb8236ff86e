// How the page will know where the robots are: by the webcam, or from their starts.
import { startPoses, type RobotConfig } from '../../../files/config/config.js';
import { DRIVES } from '../../../files/config/drives.js';
import { pitchOf } from '../../../fleet/real-table.js';
import type { Tracking } from '../../../fleet/spec.js';
import { boxOf } from '../../../model/geometry.js';
import type { Pose } from '../../../model/types.js';
import { messageOf } from '../../../system/errors.js';
import { checkFloor } from '../../../table/floor.js';
import type { SetupStore } from './store.js';

/** Wheels that may be wrong by more than this share are soon lost without a tracker. */
const MOST_ODOMETRY_ERROR = 0.01;

export const hasBody = ({ drive }: RobotConfig): boolean => drive !== 'none';

export const countsItsWay = ({ wheels }: RobotConfig): boolean =>
  wheels !== undefined && DRIVES[wheels.kind].usualError <= MOST_ODOMETRY_ERROR;

/** Until the user has chosen, a fleet gets the webcam if some robot has neither a start nor wheels that can count. */
export function usesWebcam({ stored, included }: SetupStore): boolean {
  const bodies = included.filter(hasBody);
  return (
    bodies.length > 0 && (stored.hasWebcam ?? bodies.some((robot) => !robot.start && !countsItsWay(robot)))
  );
}

export const trackingOf = (setup: SetupStore): Tracking => ({
  source: usesWebcam(setup) ? 'camera' : 'none',
});

/** Where the robots of a run start. One with no start of its own is shown where a run would put it. */
export const startsOf = ({ config, included }: SetupStore): Pose[] =>
  startPoses({ ...config, robots: included });

/** The robots that count their way from a start, and have none. */
export const unplacedIn = (setup: SetupStore): RobotConfig[] =>
  usesWebcam(setup) ? [] : setup.included.filter(({ wheels, start }) => wheels && !start);

/** Why the robots cannot stand or pass on this table. */
export function tableProblem(setup: SetupStore): string | undefined {
  const { config, included: robots } = setup;
  if (!robots.some(hasBody)) return undefined;
  const { widthMm, heightMm } = config.table;
  const starts = usesWebcam(setup) ? [] : startsOf(setup);
  try {
    checkFloor(
      { table: boxOf([widthMm, heightMm]), diameterMm: config.robotDiameterMm },
      robots.map(({ name }, i) => ({ name, at: starts[i] && [starts[i][0], starts[i][1]] })),
      pitchOf({ ...config, robots }, trackingOf(setup)),
    );
  } catch (error) {
    return messageOf(error);
  }
}

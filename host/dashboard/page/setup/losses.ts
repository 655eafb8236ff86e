import { buildsIn } from '../../../files/config/builds.js';
import { type FleetConfig, parseConfig, type RobotConfig } from '../../../files/config/config.js';
import { NO_SETUP } from './stored-setup.js';
import { namesOf } from './words.js';

type Robot = RobotConfig & { readonly isCalibrated: boolean };

/** What a user may have worked for, with the words for it. Each gives nothing for a robot that has none. */
const OF_A_ROBOT: Record<string, (robot: Robot) => unknown> = {
  'the name of': ({ name }) => name,
  'the board of': ({ address }) => address,
  'the drive and pins of': ({ wheels }) =>
    wheels && [wheels.kind, wheels.pins, wheels.pwmHz, wheels.driver?.file],
  'the choice to carry': ({ drive }) => drive === 'hand',
  'the calibration of': ({ wheels, isCalibrated }) =>
    isCalibrated && [wheels!.trackMm, wheels!.fullSpeedMmPerS, wheels!.deadBand],
  'the start of': ({ start }) => start,
  'the printed marker of': ({ drive, markerId }) => drive !== 'none' && markerId,
};

const OF_THE_FLEET: Record<string, (config: FleetConfig) => unknown> = {
  'the table’s size': ({ table }) => table,
  'the robots’ size': ({ robotDiameterMm }) => robotDiameterMm,
  'the camera’s settings': ({ camera }) => camera,
};

const differ = (a: unknown, b: unknown) => JSON.stringify(a) !== JSON.stringify(b);

function robotsIn(text: string): Robot[] {
  const builds = buildsIn(text);
  return parseConfig(text).robots.map((robot, i) => ({ ...robot, isCalibrated: builds[i].isCalibrated }));
}

/** What one config holds and another drops or changes, such as "the calibration of Ada and Bo". */
export function lossesBetween(before: string, after: string): string[] {
  const [robots, others] = [robotsIn(before), robotsIn(after)];
  const successor = (robot: Robot) =>
    others.find(({ address }) => address && address === robot.address) ??
    others.find(({ name }) => name === robot.name);
  const gone = robots.filter((robot) => !successor(robot));
  const changed = Object.entries(OF_A_ROBOT).flatMap(([what, of]) => {
    const losers = robots.filter(
      (robot) => successor(robot) && of(robot) && differ(of(robot), of(successor(robot)!)),
    );
    return losers.length > 0 ? `${what} ${namesOf(losers)}` : [];
  });
  const [usual, old, next] = [NO_SETUP.configText, before, after].map((text) => parseConfig(text));
  const settings = Object.entries(OF_THE_FLEET)
    .filter(([, of]) => robots.length > 0 && differ(of(old), of(usual)) && differ(of(old), of(next)))
    .map(([what]) => what);
  return [
    ...(gone.length > 0 ? [`the ${gone.length > 1 ? 'robots' : 'robot'} ${namesOf(gone)}`] : []),
    ...changed,
    ...settings,
  ];
}

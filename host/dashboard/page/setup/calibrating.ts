import { withRobotKey } from '../../../files/config/changes.js';
import { CONFIG_FILE, type RobotConfig, robotNamed } from '../../../files/config/config.js';
import { calibrateOverBle } from '../../../fleet/calibration.js';
import { GatherbotError } from '../../../system/errors.js';
import { isEditable } from './editing.js';
import { flashOne } from './flashing.js';
import { isReady } from './status.js';
import type { Calibrating, SetupStore } from './store.js';
import { usesWebcam } from './tracking.js';

/** Measures a robot's wheels, by the webcam or by asking the user. */
async function measure(setup: SetupStore, robot: RobotConfig) {
  const update = (change: Partial<Calibrating>) =>
    setup.set({ calibrating: setup.calibrating && { ...setup.calibrating, ...change } });
  const interrupted = new Promise<never>((_, reject) => {
    const giveUp = (reason = 'Stopped. Nothing is saved.') => reject(new GatherbotError(reason));
    setup.set({ calibrating: { name: robot.name, giveUp } });
  });
  interrupted.catch(() => {}); // It may come while nothing waits for it.
  try {
    return await calibrateOverBle({
      config: setup.config,
      robot,
      setup: { radio: setup.radio, key: setup.stored.key!, stops: setup.stops },
      tracker: usesWebcam(setup) ? 'camera' : undefined,
      interrupted,
      say: (text) => setup.showProgress(text),
      ask: (_, question) =>
        new Promise((resolve) => {
          const answer = (line: string) => {
            update({ question: undefined, isMoving: true });
            resolve(line);
          };
          setup.showProgress('Nothing is saved before the last answer.');
          update({ question: { ...question, answer }, isMoving: false });
        }),
      onMeasuring: () => update({ isMoving: true }),
      showCamera: (camera) => update({ camera }),
    });
  } catch (error) {
    if (!setup.radio.hasForgotten(robot.address!)) throw error;
    throw new GatherbotError(
      `The browser has forgotten ${robot.name}. Press Connect beside it, and calibrate again.`,
    );
  } finally {
    setup.set({ calibrating: undefined });
  }
}

/** Calibrates a robot, keeps the figures in the config, and gives them to its board. */
export async function calibrate(setup: SetupStore, robot: RobotConfig): Promise<void> {
  if (!isEditable(setup)) return;
  const { name } = robot;
  await setup.perform(`Calibrating ${name}.`, async (context) => {
    const figures = await measure(setup, robot);
    setup.change({
      configText: withRobotKey(setup.stored.configText, CONFIG_FILE, name, ['calibration'], figures),
    });
    const calibrated = robotNamed(setup.config, name);
    await flashOne(setup, context, calibrated);
    if (isReady(setup, calibrated))
      setup.tell(`${name} is calibrated, and its board has the figures.`, 'good');
    else
      setup.tell(
        `${name} is calibrated and the figures are kept, but its board has yet to get them.`,
        'caution',
      );
  });
}

/** A hidden page cannot steer. A robot at rest, as at a question, loses nothing by that. */
export function stopIfMoving({ calibrating }: SetupStore): void {
  if (calibrating?.isMoving)
    calibrating.giveUp('The page was hidden, so the robot was stopped. Nothing is saved.');
}

// Which steps a fleet has, and how far the user has got with them.
import { buildsIn, fleetBuildIn } from '../../../files/config/builds.js';
import { FEWEST_ROBOTS } from './running.js';
import { isReady, needing } from './status.js';
import type { SetupStore, StepName } from './store.js';
import { hasBody, tableProblem, unplacedIn } from './tracking.js';

export const STEP_TITLES: Record<StepName, string> = {
  robots: 'Your robots',
  boards: 'Add the boards',
  key: 'Save the key',
  flash: 'Flash',
  table: 'The table',
  markers: 'Markers and camera',
  calibrate: 'Calibrate',
  run: 'Run',
  files: 'Files and JSON',
};

export interface Step {
  readonly name: StepName;
  readonly isDone: boolean;
}

/** The numbered steps. Before anything is chosen, all of them are shown. */
export function stepsOf(setup: SetupStore): Step[] {
  const { config, included, stored } = setup;
  const builds = buildsIn(stored.configText);
  const usual = fleetBuildIn(stored.configText);
  const drives = (config.robots.length > 0 ? config.robots : [usual]).map((build) => build?.drive);
  const wheeled = config.robots.flatMap((robot, i) =>
    robot.wheels && !setup.isLeftOut(robot) ? builds[i] : [],
  );
  const isPassed = (name: StepName) => stored.passed?.includes(name) ?? false;
  const isFleet = included.length >= FEWEST_ROBOTS;
  const done: Partial<Record<StepName, boolean>> = {
    robots: drives[0] !== undefined,
    boards: isFleet && needing(setup, 'connect').length === 0,
    key: Boolean(stored.isKeySaved) && needing(setup, 'key').length === 0,
    flash: isFleet && included.every((robot) => isReady(setup, robot)),
    table: isPassed('table') && unplacedIn(setup).length === 0 && !tableProblem(setup),
    ...(drives.some((drive) => drive !== 'none') && {
      markers: isPassed('markers') && included.some(hasBody),
    }),
    ...(drives.some((drive) => drive !== 'none' && drive !== 'hand') && {
      calibrate: wheeled.length > 0 && wheeled.every(({ isCalibrated }) => isCalibrated),
    }),
    run: false,
  };
  return Object.entries(done).map(([name, isDone]) => ({ name: name as StepName, isDone }));
}

/** Opens the screen at the first step that is still to do. */
export function openScreen(setup: SetupStore): void {
  const { name } = stepsOf(setup).find(({ isDone }) => !isDone)!;
  setup.set({ step: setup.isRunning ? 'run' : setup.stored.draft === undefined ? name : 'files' });
}

/** Goes on from a step, which counts as having seen to it. */
export function pass(setup: SetupStore, next: StepName): void {
  setup.change({ passed: [...new Set([...(setup.stored.passed ?? []), setup.step!])] });
  setup.goTo(next);
}

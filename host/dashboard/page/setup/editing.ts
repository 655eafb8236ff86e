// What the forms do to the config. Its text is the only copy, so the forms and the JSON cannot disagree.
import type { JSONPath } from 'jsonc-parser';
import { BOARDS } from '../../../files/config/boards.js';
import {
  type Build,
  buildsIn,
  descriptionOf,
  withFleetBuild,
  withRobotBuild,
} from '../../../files/config/builds.js';
import { withoutRobot, withRobotKey } from '../../../files/config/changes.js';
import { CONFIG_FILE, parseConfig, type RobotConfig } from '../../../files/config/config.js';
import { withValue } from '../../../files/config/splice.js';
import { toDegrees } from '../../../model/geometry.js';
import type { Pose } from '../../../model/types.js';
import { InputError, messageOf } from '../../../system/errors.js';
import type { SetupStore } from './store.js';
import { namesOf } from './words.js';

/** False, with a message, while an edit of the JSON is unfinished. Another change would have to drop it. */
export function isEditable(setup: SetupStore): boolean {
  if (setup.stored.draft === undefined) return true;
  setup.tell('Your edit of the JSON has a mistake in it. Mend it or discard it first.', 'bad', {
    'Show the JSON': () => setup.goTo('files'),
  });
  return false;
}

/** The text, if it loads. A form's user is told of robots by name, and of no lines or keys. */
function checked({ config }: SetupStore, text: string): string {
  try {
    parseConfig(text);
    return text;
  } catch (error) {
    const [first] = messageOf(error).split('\n');
    const problem = first
      .replace(/^[^:]*, line \d+: \S+: (found .*; )?/, '')
      .replace(/robots\[(\d+)\]/, (key, index) => (config.robots[index] ? 'another robot' : key));
    throw new InputError(`That was not changed: ${problem}`);
  }
}

function edit(setup: SetupStore, change: (text: string) => string, then?: () => void): void {
  setup.attempt(() => {
    if (!isEditable(setup)) return;
    setup.change({ configText: checked(setup, change(setup.stored.configText)) });
    then?.();
  });
}

export const setValue = (setup: SetupStore, key: JSONPath, value: unknown): void =>
  edit(setup, (text) => withValue(text, key, value));

export const setRobotValue = (setup: SetupStore, { name }: RobotConfig, key: string, value: unknown): void =>
  edit(setup, (text) => withRobotKey(text, CONFIG_FILE, name, [key], value));

export function rename(setup: SetupStore, { name: old }: RobotConfig, name: string): void {
  const { leftOut, stops } = setup.stored;
  edit(
    setup,
    (text) => withRobotKey(text, CONFIG_FILE, old, ['name'], name),
    () =>
      setup.change({
        leftOut: leftOut?.filter((one) => one !== name).map((one) => (one === old ? name : one)),
        stops: stops
          ?.filter((stop) => stop.name !== name)
          .map((stop) => (stop.name === old ? { ...stop, name } : stop)),
      }),
  );
}

export function remove(setup: SetupStore, { name }: RobotConfig): void {
  setup.attempt(() => {
    if (!isEditable(setup)) return;
    const { configText, leftOut } = setup.stored;
    setup.changeUndoably(
      {
        configText: withoutRobot(configText, CONFIG_FILE, name),
        leftOut: leftOut?.filter((one) => one !== name),
      },
      `Removed ${name}.`,
    );
  });
}

/** It may be asked while the boards are being called, and then ends the wait for this one. */
export function leaveOut(setup: SetupStore, robots: readonly RobotConfig[], isLeftOut = true): void {
  const others = setup.config.robots.filter((robot) => setup.isLeftOut(robot) && !robots.includes(robot));
  setup.attempt(() =>
    setup.change({ leftOut: [...others, ...(isLeftOut ? robots : [])].map(({ name }) => name) }),
  );
  for (const { address } of robots) if (address) void setup.radio.hangUp(address);
}

/** For one robot, or else for the fleet. It asks before it drops a calibration. */
export function setBuild(setup: SetupStore, build: Build, robot?: RobotConfig): void {
  setup.attempt(() => {
    if (!isEditable(setup)) return;
    const { robots } = setup.config;
    const { configText: before } = setup.stored;
    const { title, board: onlyBoard } = descriptionOf(build.drive) ?? {};
    const unfit = (robot ? [robot] : robots).filter(
      ({ address, board }) => address && board !== (onlyBoard ?? board),
    );
    if (unfit.length > 0)
      throw new InputError(
        `A ${title} takes a ${BOARDS[onlyBoard!].title}, unlike the board of ${namesOf(unfit)}.`,
      );
    const after = robot
      ? withRobotBuild(before, robots.indexOf(robot), build)
      : withFleetBuild(before, build);
    const configText = checked(setup, after);
    const [old, next] = [buildsIn(before), buildsIn(after)];
    const losers = robots.filter((_, i) => old[i].isCalibrated && !next[i].isCalibrated);
    const rewired = robots.filter((_, i) => old[i].build.pins && old[i].build.drive !== next[i].build.drive);
    const apply = () =>
      rewired.length + losers.length > 0
        ? setup.changeUndoably({ configText }, `Changed ${namesOf([...new Set([...rewired, ...losers])])}.`)
        : setup.change({ configText });
    if (losers.length === 0) return apply();
    setup.tell(`That drops the calibration of ${namesOf(losers)}.`, 'caution', {
      'Change anyway': apply,
      'Keep as it is': () => {},
    });
  });
}

/** Gives each robot of a run its start, to the millimetre and the degree. */
export function setStarts(setup: SetupStore, poses: readonly Pose[]): void {
  edit(setup, (before) =>
    setup.included.reduce((text, { name, wheels, start }, i) => {
      if (start === poses[i]) return text;
      const [xMm, yMm] = poses[i].map(Math.round);
      const headingDeg = wheels && ((Math.round(toDegrees(poses[i][2])) % 360) + 360) % 360;
      return withRobotKey(text, CONFIG_FILE, name, ['start'], { xMm, yMm, headingDeg });
    }, before),
  );
}

/** Takes the JSON as it is typed. A text that does not load is kept too, as a draft. */
export function typeConfig(setup: SetupStore, text: string): void {
  try {
    parseConfig(text);
    setup.change({ configText: text, draft: undefined });
  } catch {
    setup.change({ draft: text });
  }
}

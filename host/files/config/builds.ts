// How robots are built, as a form reads and changes it in a config's text: the board, the drive and its pins.
import { type BoardKind, BOARDS, DEFAULT_BOARD } from './boards.js';
import { Document } from './document.js';
import { type DriveDescription, type DrivePins, DRIVES, kindOfDrive } from './drives.js';
import type { ConfigFile, RobotEntry } from './schema.js';
import { withValue } from './splice.js';

export type PinNames = NonNullable<RobotEntry['pins']>;

export interface Build extends Pick<RobotEntry, 'pins' | 'pwmHz'> {
  readonly board: BoardKind;
  readonly drive: NonNullable<RobotEntry['drive']>;
}

const fileIn = (text: string) => new Document('', text).value as ConfigFile;
const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
const pinsOf = (pins?: PinNames) => pins && { left: pins.left, right: pins.right, enable: pins.enable };

/** Undefined for a board that has no wheels. */
export const descriptionOf = (drive: Build['drive']): DriveDescription | undefined =>
  drive === 'none' || drive === 'hand' ? undefined : DRIVES[kindOfDrive(drive)];

/** What a robot's entry comes to with the defaults, as robots.ts applies them. */
function resolved({ defaults }: ConfigFile, own: Partial<RobotEntry> = {}) {
  const drive = own.drive ?? defaults?.drive ?? 'none';
  const inherited = (defaults?.drive ?? drive) === drive ? defaults : undefined;
  const build: Build = {
    drive,
    board: own.board ?? defaults?.board ?? DEFAULT_BOARD,
    pins: descriptionOf(drive) && pinsOf(own.pins ?? inherited?.pins),
    pwmHz: own.pwmHz ?? inherited?.pwmHz,
  };
  const { mmPerStep, fullSpeedMmPerS } = { ...inherited?.calibration, ...own.calibration };
  return { build, isCalibrated: Boolean(descriptionOf(drive) && (mmPerStep ?? fullSpeedMmPerS)) };
}

/** Each robot's build, and whether its wheels have been measured. */
export function buildsIn(text: string): { build: Build; isCalibrated: boolean }[] {
  const file = fileIn(text);
  return file.robots.map((own) => resolved(file, own));
}

/** The build that a form shows for the whole fleet. Undefined if the drives differ, or if nothing is said of any. */
export function fleetBuildIn(text: string): Build | undefined {
  const file = fileIn(text);
  const usual = resolved(file).build;
  const builds = file.robots.map((own) => resolved(file, own).build);
  if (builds.length === 0) return file.defaults?.drive && usual;
  if (builds.some(({ drive }) => drive !== builds[0].drive)) return undefined;
  return builds.find((build) => isSame(build, usual)) ?? builds[0];
}

/**
 * The standard pins of a drive on a board. Where there are none, or they have not `count` pins a wheel, the first free
 * ones are taken. Undefined if the drive takes no pins, or the board has too few.
 */
export function standardPins({ drive, board }: Build, count?: number): PinNames | undefined {
  const wiring = descriptionOf(drive)?.wiring;
  if (!wiring) return undefined;
  const { freePins, cautions } = BOARDS[board];
  const free = freePins.filter((pin) => !cautions[pin]);
  const name = (pin: number) => `D${pin}`;
  const named = ({ left, right, enable }: DrivePins): PinNames => ({
    left: left.map(name),
    right: right.map(name),
    enable: enable === undefined ? undefined : name(enable),
  });
  const standard = wiring.onBoards?.[board] ?? wiring.usual;
  const each = count ?? standard.left.length;
  if (
    each === standard.left.length &&
    [...standard.left, ...standard.right].every((pin) => free.includes(pin))
  )
    return named(standard);
  const hasEnable = each === wiring.needsEnableAt;
  if (free.length < 2 * each + Number(hasEnable)) return undefined;
  const [left, right] = [free.slice(0, each), free.slice(each, 2 * each)];
  return named({ left, right, enable: hasEnable ? free[2 * each] : undefined });
}

/** A drive on its standard pins. A kit is on the one board that it takes. */
export function standardBuild(drive: Build['drive'], wanted: BoardKind): Build {
  const board = descriptionOf(drive)?.board ?? wanted;
  return { drive, board, pins: standardPins({ drive, board }) };
}

/** Gives a robot only what the defaults do not. It keeps its calibration only if it keeps its drive. */
function withOwn(text: string, index: number, build: Build, keepsDrive: boolean): string {
  const file = fileIn(text);
  const usual = resolved(file).build;
  const inherited = resolved(file, { drive: build.drive }).build;
  const unlike = <T>(value: T, other: T) => (isSame(value, other) ? undefined : value);
  return withValue(text, ['robots', index], {
    board: file.robots[index].address ? build.board : unlike(build.board, usual.board),
    drive: unlike(build.drive, usual.drive),
    pins: unlike(pinsOf(build.pins), inherited.pins),
    pwmHz: unlike(build.pwmHz, inherited.pwmHz),
    ...(!keepsDrive && { calibration: undefined, markerHeightMm: undefined }),
  });
}

export const withRobotBuild = (text: string, index: number, build: Build): string =>
  withOwn(text, index, build, buildsIn(text)[index].build.drive === build.drive);

/**
 * Makes a build the default, and every robot's. A robot keeps the board that it has been given, and pins of its own
 * for as long as its drive stays.
 */
export function withFleetBuild(text: string, build: Build): string {
  const file = fileIn(text);
  const former = fleetBuildIn(text);
  const { drive, board, pins, pwmHz } = build;
  const isNewDefault = (file.defaults?.drive ?? former?.drive) !== drive;
  let changed = withValue(text, ['defaults'], {
    ...{ board, drive, pins: pinsOf(pins), pwmHz },
    ...(isNewDefault && { calibration: undefined, markerHeightMm: undefined }),
  });
  if (former && descriptionOf(former.drive)?.diameterMm !== descriptionOf(drive)?.diameterMm)
    changed = withValue(changed, ['robotDiameterMm'], undefined);
  return file.robots.reduce((before, own, index) => {
    const had = resolved(file, own).build;
    const itsBoard = own.address ? had.board : board;
    const keepsDrive = had.drive === drive;
    const isUnusual = keepsDrive && had.board === itsBoard && (itsBoard !== board || !isSame(had, former));
    const usual = itsBoard === board ? build : { ...standardBuild(drive, itsBoard), board: itsBoard };
    return withOwn(before, index, isUnusual ? had : usual, keepsDrive);
  }, changed);
}

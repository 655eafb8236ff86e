import { toRadians } from '../../model/geometry.js';
import type { JSONPath } from 'jsonc-parser';
import { driveProblems, type DriveSpec, driveSpec } from './drive.js';
import { DRIVE_KINDS, type DrivePins, DRIVES, type FirmwareKind, kindOfDrive } from './drives.js';
import type { Pose } from '../../model/types.js';
import { canonicalAddress } from './address.js';
import { type BoardKind, BOARDS, DEFAULT_BOARD } from './boards.js';
import { DEFAULT_MARKER_HEIGHT_MM } from './camera.js';
import type { Problem } from './document.js';
import { type ConfigFile, FIRST_MARKER_ID, type RobotEntry } from './schema.js';
import { listed } from './words.js';

/** One robot, with the fleet's defaults applied. */
export interface RobotConfig {
  readonly name: string;
  /** Absent until a scan fills it in. */
  readonly address?: string;
  readonly board: BoardKind;
  readonly drive: FirmwareKind;
  /** Present unless the drive is `none` or `hand`. */
  readonly wheels?: DriveSpec;
  readonly start?: Pose;
  readonly markerId: number;
  readonly markerHeightMm: number;
}

export interface Findings {
  readonly problems: Problem[];
  readonly cautions: Problem[];
}

type PinNames = NonNullable<RobotEntry['pins']>;

const pinNumber = (name: string) => Number(name.slice(1));

function pinNumbers({ left, right, enable }: PinNames): DrivePins {
  return {
    left: left.map(pinNumber),
    right: right.map(pinNumber),
    enable: enable ? pinNumber(enable) : undefined,
  };
}

function checkPins(pins: DrivePins, board: BoardKind, at: JSONPath, findings: Findings): void {
  const { title, freePins, cautions } = BOARDS[board];
  const uses = [
    ...pins.left.map((pin, i) => ({ pin, key: ['left', i] })),
    ...pins.right.map((pin, i) => ({ pin, key: ['right', i] })),
    ...(pins.enable === undefined ? [] : [{ pin: pins.enable, key: ['enable'] }]),
  ];
  const spare = freePins.filter((free) => uses.every(({ pin }) => pin !== free)).map((free) => `D${free}`);
  const fix = spare.length > 0 ? `Use ${listed(spare)}.` : `${title} has no pin to spare: use fewer.`;
  for (const use of uses) {
    const { pin } = use;
    const key = [...at, ...use.key];
    const first = uses.find((other) => other.pin === pin)!;
    if (!freePins.includes(pin)) {
      findings.problems.push({ key, message: `${title} has no free pin D${pin}. ${fix}` });
    } else if (first !== use) {
      const message = `D${pin} is used twice: it is also in "${first.key[0]}". ${fix}`;
      findings.problems.push({ key, message });
    } else if (cautions[pin]) {
      const message = `D${pin} ${cautions[pin]}, which can turn a motor. Prefer another pin.`;
      findings.cautions.push({ key, message });
    }
  }
}

function wheelsOf(
  file: ConfigFile,
  index: number,
  board: BoardKind,
  findings: Findings,
): DriveSpec | undefined {
  const own = file.robots[index];
  const drive = own.drive ?? file.defaults?.drive;
  // Default pins and calibration describe the default drive, and mean nothing to another.
  const inherited = (file.defaults?.drive ?? drive) === drive ? file.defaults : undefined;
  const source = (isOwn: unknown): JSONPath => (isOwn ? ['robots', index] : ['defaults']);
  const pinNames = own.pins ?? inherited?.pins;
  if (!drive && own.pins) {
    const wired = DRIVE_KINDS.filter((kind) => DRIVES[kind].wiring).map((kind) => `"${kind}"`);
    const message = `the robot has pins but no drive. Set it to ${listed(wired)}.`;
    findings.problems.push({ key: ['robots', index, 'drive'], message });
  }
  if (drive === 'hand' && pinNames) {
    const message = 'a board that is carried by hand has no pins to give. Remove them.';
    findings.problems.push({ key: [...source(own.pins), 'pins'], message });
  }
  if (!drive || drive === 'none' || drive === 'hand') return undefined;
  const kind = kindOfDrive(drive);
  const { wiring, board: onlyBoard = board, pwmHz: usualHz } = DRIVES[kind];
  const pwmHz = own.pwmHz ?? inherited?.pwmHz;
  if (onlyBoard !== board) {
    const message = `a ${drive} takes a ${BOARDS[onlyBoard].title}. Add "board": "${onlyBoard}".`;
    findings.problems.push({ key: [...source(own.drive), 'drive'], message });
  }
  if (pwmHz && !usualHz) {
    const message = `a ${drive} drive has no frequency to set. Remove it.`;
    findings.problems.push({ key: [...source(own.pwmHz), 'pwmHz'], message });
  }
  if (!wiring && pinNames) {
    const message = `a ${drive} drive has no pins to give. Remove them.`;
    findings.problems.push({ key: [...source(own.pins), 'pins'], message });
    return undefined;
  }
  if (wiring && !pinNames) {
    const message = `a ${drive} drive needs pins. Add "pins": { "left": [...], "right": [...] }, here or in "defaults".`;
    findings.problems.push({ key: ['robots', index, 'pins'], message });
    return undefined;
  }
  const pins = pinNumbers(pinNames ?? { left: [], right: [] });
  const calibration = { ...inherited?.calibration, ...own.calibration };
  checkPins(pins, board, [...source(own.pins), 'pins'], findings);
  for (const { key, message } of driveProblems(kind, pins, calibration)) {
    const isOwn = key[0] === 'pins' ? own.pins : key[1] in (own.calibration ?? {});
    findings.problems.push({ key: [...source(isOwn), ...key], message });
  }
  return { ...driveSpec(drive, pins, calibration), ...(pwmHz && { pwmHz }) };
}

function checkUnique(robots: readonly RobotConfig[], findings: Findings): void {
  for (const key of ['name', 'address', 'markerId'] as const) {
    const values = robots.map((robot) => robot[key]?.toString().toLowerCase());
    values.forEach((value, index) => {
      const first = values.indexOf(value);
      if (value === undefined || first === index) return;
      const message = `${JSON.stringify(robots[index][key])} also belongs to robots[${first}]. Give each robot its own.`;
      findings.problems.push({ key: ['robots', index, key], message });
    });
  }
}

/** Applies the defaults to each robot, and adds to `findings` what a schema cannot see. */
export function resolveRobots(file: ConfigFile, path: string, findings: Findings): RobotConfig[] {
  const robots = file.robots.map((own, index): RobotConfig => {
    const entry = { ...file.defaults, ...own };
    const { name, address, start, markerId, board = DEFAULT_BOARD } = entry;
    const wheels = wheelsOf(file, index, board, findings);
    const isCarried = entry.drive === 'hand';
    return {
      name,
      address: address && canonicalAddress(address),
      board,
      drive: wheels?.kind ?? (isCarried ? 'hand' : 'none'),
      wheels: wheels?.driver ? { ...wheels, driver: { ...wheels.driver, namedIn: path } } : wheels,
      start: start && [start.xMm, start.yMm, toRadians(start.headingDeg ?? 0)],
      markerId: markerId ?? FIRST_MARKER_ID + index,
      markerHeightMm: entry.markerHeightMm ?? (isCarried ? 0 : DEFAULT_MARKER_HEIGHT_MM),
    };
  });
  checkUnique(robots, findings);
  return robots;
}

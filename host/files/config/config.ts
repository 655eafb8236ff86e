import { InputError } from '../../system/errors.js';
import type { Pose } from '../../model/types.js';
import { refuseOtherKind } from '../kinds.js';
import type { Layout } from '../layout/types.js';
import { cardDiameterMm } from './card.js';
import { Document } from './document.js';
import { DRIVES } from './drives.js';
import { explain } from './explain.js';
import { type Findings, resolveRobots, type RobotConfig } from './robots.js';
import { type ConfigFile, configSchema } from './schema.js';
import { closest, listed } from './words.js';

export type { RobotConfig };

export const CONFIG_FILE = 'flash.config.json';

const USUAL_DIAMETER_MM = 70;

/** The largest config that is read. 64 robots, with every key and a comment on each, take a tenth of this. */
export const MAX_CONFIG_BYTES = 500_000;

/** flash.config.json, checked, with every default applied. */
export interface FleetConfig {
  readonly path: string;
  readonly table: { readonly widthMm: number; readonly heightMm: number; readonly cellMm: number };
  readonly robotDiameterMm: number;
  readonly maxLinks: number;
  readonly camera?: ConfigFile['camera'];
  readonly robots: readonly RobotConfig[];
  /** Sentences for the user about what is allowed but may not be meant. */
  readonly notes: readonly string[];
}

export function parseConfig(text: string, path = CONFIG_FILE): FleetConfig {
  refuseOtherKind(text, path, {
    noun: "a fleet's config",
    reads: ['config'],
    fix: `A config is JSON that lists the robots, and is usually called ${CONFIG_FILE}.`,
  });
  const document = new Document(path, text);
  const parsed = configSchema.safeParse(document.value, { reportInput: true });
  const issues = parsed.error?.issues ?? [];
  // The other keys of a newer format are not mistakes.
  const ofVersion = issues.filter((issue) => issue.path[0] === 'version');
  document.refuse((ofVersion.length > 0 ? ofVersion : issues).flatMap(explain));
  const file = parsed.data!;
  const findings: Findings = { problems: [], cautions: [] };
  const robots = resolveRobots(file, path, findings);
  document.refuse(findings.problems);
  const diameterOf = ({ drive }: RobotConfig) =>
    drive === 'none'
      ? 0
      : drive === 'hand'
        ? cardDiameterMm(file.camera?.markerMm)
        : DRIVES[drive].diameterMm;
  const sweptMm = robots.map(diameterOf);
  const kit = robots.find(
    ({ wheels }, i) => wheels && DRIVES[wheels.kind].board && file.robotDiameterMm! < sweptMm[i],
  );
  if (kit) {
    const message =
      `a ${kit.drive} turns about its axle, which is off its centre, and so sweeps about ` +
      `${sweptMm[robots.indexOf(kit)]} mm. Give twice the distance from the middle of the axle to its farthest corner.`;
    findings.cautions.push({ key: ['robotDiameterMm'], message });
  }
  return {
    path,
    table: { widthMm: 1500, heightMm: 1000, cellMm: 1, ...file.table },
    robotDiameterMm: file.robotDiameterMm ?? Math.max(USUAL_DIAMETER_MM, ...sweptMm),
    maxLinks: file.maxLinks ?? 5,
    camera: file.camera,
    robots,
    notes: [...new Set(findings.cautions.map((caution) => document.describe(caution)))],
  };
}

export function robotNamed({ robots, path }: FleetConfig, name: string): RobotConfig {
  const robot = robots.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (robot) return robot;
  const names = robots.map((candidate) => candidate.name);
  const meant = closest(name, names);
  const text = `${path} has no robot named "${name}".`;
  if (names.length === 0) throw new InputError({ text, cause: 'no-robots' });
  throw new InputError(`${text} ${meant ? `Did you mean "${meant}"?` : `Choose ${listed(names)}.`}`);
}

export function addressOf({ path }: FleetConfig, { name, address }: RobotConfig): string {
  if (address) return address;
  throw new InputError({ text: `${name} has no address in ${path}.`, cause: 'no-address' });
}

/** The robots on their `startPoses`. */
export function startLayout(config: FleetConfig): Layout {
  const { cellMm } = config.table;
  const poses = startPoses(config);
  return {
    robots: poses.map(([xMm, yMm]) => [Math.round(xMm / cellMm), Math.round(yMm / cellMm)]),
    names: config.robots.map((robot) => robot.name),
    cellMm,
    headingsRad: poses.map(([, , headingRad]) => headingRad),
    notes: [...config.notes],
  };
}

const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));

/**
 * Each robot's typed start, or else a place of its own on a spiral over the table. The spiral is for boards
 * without motors, whose position is only a number; a robot with wheels needs a typed start or a tracker.
 */
export function startPoses({ robots, table }: FleetConfig): Pose[] {
  return robots.map(({ start }, i) => {
    const reach = 0.4 * Math.sqrt((i + 1) / robots.length);
    const xMm = table.widthMm * (0.5 + reach * Math.cos(i * GOLDEN_ANGLE_RAD));
    const yMm = table.heightMm * (0.5 + reach * Math.sin(i * GOLDEN_ANGLE_RAD));
    return start ?? [Math.round(xMm), Math.round(yMm), 0];
  });
}

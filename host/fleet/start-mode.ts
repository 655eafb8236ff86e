import type { FleetConfig } from '../files/config/config.js';
import type { PoseStore, Stop } from '../files/config/stops.js';
import { DRIVES } from '../files/config/drives.js';
import { InputError } from '../system/errors.js';
import { Drift } from '../table/drift.js';
import type { Sensing } from '../table/table-robot.js';
import type { FleetEnv, RealBoards } from './spec.js';

/** Where the robots stand, if the user has said so beforehand, and else how to ask. */
export type StartSource = Pick<RealBoards, 'startMode'> & Pick<FleetEnv, 'askStartMode'>;

/**
 * The stops that robots on odometry go on from, or none if they are on their starts. Nothing tells whether a hand
 * has put them back since they last drove, so that is always asked.
 */
export async function stopsToResume(
  { robots, path }: FleetConfig,
  { error, placement }: Extract<Sensing, { by: 'odometry' }>,
  poseStore: PoseStore,
  { startMode, askStartMode }: StartSource,
): Promise<Stop[]> {
  const stops = poseStore.read();
  const stopOf = (name: string) => stops?.find((stop) => stop.name === name);
  const unknown = robots.filter(({ name }) => !stopOf(name)).map(({ name }) => name);
  const driftsMm = robots.map(({ name, wheels }) => {
    const stop = stopOf(name);
    if (!stop || !wheels) return 0;
    return new Drift(
      stop.pose,
      error ?? DRIVES[wheels.kind].usualError,
      wheels.trackMm,
      placement,
      stop.trail,
    ).afterMm(0);
  });
  const canResume = unknown.length === 0;
  const drift = `, and may be up to ${Math.round(Math.max(...driftsMm))} mm from where odometry puts them`;
  const text = canResume
    ? `The robots last stopped away from their starts in ${path}${robots.some(({ wheels }) => wheels) ? drift : ''}.`
    : `It is not known where ${unknown.join(', ')} last stopped, so every robot must go back on its start in ${path}.`;

  if (startMode === 'left' && !canResume) throw new InputError({ text, cause: 'start-unknown' });
  if (stops && (startMode ?? (await askStartMode!({ canResume, text }))) === 'left') return stops;
  if (stops) poseStore.write(undefined);
  return [];
}

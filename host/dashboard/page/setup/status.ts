// What a robot's row says. It is worked out afresh from the findings and the config, so it cannot go stale.
import { stalePart } from '../../../boards/flash/image.js';
import type { RobotConfig } from '../../../files/config/config.js';
import { WEB_FIXES } from '../../fixes.js';
import { imageFor } from './examine.js';
import type { SetupStore } from './store.js';

export interface BoardStatus {
  readonly label: string;
  readonly tone: 'good' | 'plain' | 'caution' | 'bad';
  readonly detail?: string;
  /** What it takes to get the board ready. Absent once it is, or if nothing here can. */
  readonly needs?: 'connect' | 'check' | 'key' | 'flash';
}

const READY = 'Ready';

/** The robots whose boards have proved that they hold the page's key. */
export function obeying({ config, findings, stored }: SetupStore): RobotConfig[] {
  return config.robots.filter(({ address }) => {
    const finding = findings.get(address!);
    return finding?.kind === 'flashed' && finding.key === stored.key;
  });
}

function lockedStatus(setup: SetupStore): BoardStatus {
  const mayObey = ({ address }: RobotConfig) => address && !setup.findings.has(address);
  if (!setup.stored.key || (obeying(setup).length === 0 && !setup.config.robots.some(mayObey)))
    return {
      label: 'Locked',
      tone: 'bad',
      detail: 'Open the fleet.key that it was flashed with.',
      needs: 'key',
    };
  const detail =
    'Keep this page’s key if your other boards obey it. Leave this one out, remove it, or unlock it as “Save the key” tells.';
  return { label: 'Has another fleet’s key', tone: 'bad', detail, needs: 'check' };
}

function connectionStatus(setup: SetupStore, address?: string): BoardStatus | undefined {
  const { radio, findings, silent } = setup;
  if (!address) return { label: 'No board yet', tone: 'plain', needs: 'connect' };
  if (radio.hasForgotten(address) && findings.has(address)) {
    const detail =
      'A browser forgets a board that has had no link for a while. Switch it on, and press Connect.';
    return { label: 'Forgotten by the browser', tone: 'caution', detail, needs: 'connect' };
  }
  if (!radio.knows(address) || !findings.has(address))
    return { label: 'Not connected', tone: 'plain', needs: 'connect' };
  if (!silent.has(address)) return undefined;
  const detail = 'Switch it on and bring it closer, or leave it out.';
  return { label: 'Does not answer', tone: 'bad', detail, needs: 'check' };
}

function firmwareStatus(setup: SetupStore, robot: RobotConfig): BoardStatus {
  const { key } = setup.stored;
  const finding = setup.findings.get(robot.address!)!;
  const toFlash = (label: string, detail?: string) =>
    ({ label, detail, tone: 'caution', needs: 'flash' }) as const;
  if ((finding.kind === 'flashed' || finding.kind === 'locked') && finding.key !== key)
    return { label: 'Not tried with this key', tone: 'caution', needs: 'check' };
  switch (finding.kind) {
    case 'blank':
      return { label: 'Not flashed yet', tone: 'plain', needs: 'flash' };
    case 'old':
      return toFlash('Needs flashing', 'Another release of gatherbot flashed it.');
    case 'locked':
      return lockedStatus(setup);
    case 'failed':
      return { label: 'Trouble', tone: 'bad', detail: finding.text, needs: 'check' };
    case 'not flashed':
      return { label: 'Not flashed', tone: 'bad', detail: finding.text, needs: 'flash' };
  }
  const { hello, fault, notes } = finding;
  const stale = stalePart(hello, imageFor(robot, key!)!);
  if (stale === 'firmware')
    return toFlash('Needs flashing', 'It was flashed for another kind of robot, or by another release.');
  if (stale) return toFlash('Needs flashing', 'Its settings have changed since it was flashed.');
  if (fault) return { label: 'Its motors do not answer', tone: 'bad', detail: fault, needs: 'check' };
  return { label: READY, tone: 'good', detail: notes.join(' ') || undefined };
}

export function statusOf(setup: SetupStore, robot: RobotConfig): BoardStatus {
  if (setup.isLeftOut(robot)) return { label: 'Left out', tone: 'plain' };
  if (robot.wheels?.driver)
    return { label: 'Has a driver of your own', tone: 'bad', detail: WEB_FIXES['no-compiler'] };
  return connectionStatus(setup, robot.address) ?? firmwareStatus(setup, robot);
}

export const isReady = (setup: SetupStore, robot: RobotConfig): boolean =>
  statusOf(setup, robot).label === READY;

export const needing = (setup: SetupStore, need: BoardStatus['needs']): RobotConfig[] =>
  setup.included.filter((robot) => statusOf(setup, robot).needs === need);

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, release, version } from 'node:os';
import type { FleetConfig } from '../../files/config/config.js';
import type { BleRadio } from '../../radio/ble/radio.js';
import { bindingName } from '../../radio/ble/system.js';
import type { Clock } from '../../system/clock.js';
import { packagePath } from '../../system/paths.js';
import type { BoardFacts } from './board.js';
import type { Check } from './check.js';

const KEPT_EVENTS = 500;
/** A message may quote a key that was pasted into the config. macOS's device numbers are shorter, and are kept. */
const KEY_LIKE = /[0-9a-f]{33,}/gi;

function versionIn(path?: string): string | null {
  return path && existsSync(path)
    ? (JSON.parse(readFileSync(path, 'utf8')) as { version: string }).version
    : null;
}

function nobleVersion(): string | null {
  const folders = createRequire(import.meta.url).resolve.paths('@stoprocent/noble') ?? [];
  return versionIn(folders.map((folder) => `${folder}/@stoprocent/noble/package.json`).find(existsSync));
}

/** What a user attaches to a bug report. It is never handed a key, a password or a packet. */
export class BugReport {
  readonly checks: Check[] = [];
  radio?: BleRadio;
  config?: FleetConfig;
  private readonly facts = new Map<string, BoardFacts>();
  private readonly events: { timeMs: number; text: string }[] = [];

  constructor(private readonly clock: Clock) {}

  readonly log = (text: string): void => {
    if (this.events.push({ timeMs: Math.round(this.clock.nowMs()), text }) > KEPT_EVENTS) this.events.shift();
  };

  /** The record that the check of a robot fills in. */
  factsOf(robot: string): BoardFacts {
    return this.facts.get(robot) ?? this.facts.set(robot, {}).get(robot)!;
  }

  text(): string {
    const { radio, config, checks, events } = this;
    const report = {
      format: 'gatherbot-report',
      version: 1,
      date: new Date().toISOString(),
      durationMs: Math.round(this.clock.nowMs()),
      system: {
        gatherbot: versionIn(packagePath('package.json')),
        node: process.version,
        platform: process.platform,
        arch: process.arch,
        release: release(),
        edition: version(),
      },
      adapter: {
        isUsable: radio !== undefined,
        noble: nobleVersion(),
        bindings: bindingName(),
        id: radio?.chosen?.id,
      },
      maxLinks: config?.maxLinks,
      boards: (config?.robots ?? []).map(({ name, address, board, drive }) => ({
        name,
        address,
        board,
        drive,
        ...this.facts.get(name),
      })),
      checks,
      events,
    };
    const home = homedir();
    const redact = (_: string, value: unknown) => {
      if (typeof value !== 'string') return value;
      return (home.length > 1 ? value.replaceAll(home, '~') : value).replace(KEY_LIKE, '(left out)');
    };
    return `${JSON.stringify(report, redact, 2)}\n`;
  }
}

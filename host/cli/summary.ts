import { describeDepartures } from '../model/departures.js';
import type { EndEvent, HeaderEvent, RunEvent } from '../model/events.js';
import type { RobotStatus } from '../model/fleet.js';
import { EMPTY_ROSTER, rosterAfter, type Roster } from '../model/roster.js';
import { samePoint } from '../model/spectrum.js';
import type { Phase, Point, Violation } from '../model/types.js';
import { counted } from '../system/words.js';

/** The names of the robots that were dropped and have not come back. */
export const missingFrom = ({ names, present }: Roster): string[] =>
  names.filter((_, robot) => !present.includes(robot));

export const gatheredAt = ({ positions, present }: Roster, point?: Point): number =>
  present.filter((robot) => point && samePoint(positions[robot], point)).length;

/** Gathers what `run --json` prints, without keeping the rounds. */
export class Summary {
  private header?: HeaderEvent;
  private roster = EMPTY_ROSTER;
  private readonly phases: Phase[] = [];
  private readonly firstViolations = new Map<string, Violation>();
  private readonly dropped = new Set<number>();
  private disturbances = 0;
  private timeMs = 0;

  get hasStarted(): boolean {
    return this.header !== undefined;
  }

  get missing(): string[] {
    return missingFrom(this.roster);
  }

  add(event: RunEvent): void {
    this.roster = rosterAfter(this.roster, event);
    if (event.type === 'header') this.header = event;
    if (event.type === 'disturbance') this.disturbances++;
    if (event.type === 'dropped') this.dropped.add(event.robot);
    if (event.type === 'joined') this.dropped.delete(event.robot);
    if (event.type !== 'round') return;
    this.timeMs = event.timeMs ?? 0;
    if (this.phases.at(-1) !== event.phase) this.phases.push(event.phase);
    for (const violation of event.violations ?? []) {
      if (!this.firstViolations.has(violation.theorem))
        this.firstViolations.set(violation.theorem, violation);
    }
  }

  result({ outcome, rounds, point, message, reason, spread }: EndEvent): object {
    const { robots, cellMm, fleet, demon, seed, departures } = this.header ?? {};
    return {
      outcome,
      rounds,
      point: point ?? null,
      cellMm,
      message,
      reason,
      spread,
      robots: robots?.length,
      fleet,
      demon,
      seed,
      phases: this.phases,
      timeMs: this.timeMs,
      disturbances: this.disturbances,
      dropped: [...this.dropped],
      gathered: gatheredAt(this.roster, point),
      missing: this.missing,
      outsideHypotheses: describeDepartures(departures),
      violations: [...this.firstViolations.values()],
    };
  }
}

type ChipFigures = NonNullable<RobotStatus['chip']>;

/** The worst of all boards, if they are emulated. */
export function chipFigures(robots: readonly RobotStatus[]): ChipFigures | undefined {
  const chips = robots.flatMap(({ chip }) => chip ?? []);
  if (chips.length === 0) return undefined;
  return {
    leastFreeStackBytes: Math.min(...chips.map((chip) => chip.leastFreeStackBytes)),
    peakBlocks: Math.max(...chips.map((chip) => chip.peakBlocks)),
    slowestAnswerMs: Math.round(Math.max(...chips.map((chip) => chip.slowestAnswerMs))),
  };
}

export function describeChip({ leastFreeStackBytes, peakBlocks, slowestAnswerMs }: ChipFigures): string {
  return (
    `On the chips, at worst: ${counted(leastFreeStackBytes, 'byte')} of stack free, ` +
    `${counted(peakBlocks, 'block')} in use, and ${slowestAnswerMs.toLocaleString('en')} ms for an answer.`
  );
}

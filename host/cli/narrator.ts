import { groupBy } from '../export/drawing.js';
import { describeDepartures } from '../model/departures.js';
import { explainDrop } from '../model/drop-causes.js';
import type { EndEvent, HeaderEvent, RoundEvent, RunEvent } from '../model/events.js';
import { describeViolation } from '../model/execution.js';
import { explain, phaseName } from '../model/explain.js';
import { EMPTY_ROSTER, type Roster } from '../model/roster.js';
import { countGroups } from '../model/sight.js';
import { isBivalent, pointKey, samePoint, spectrumOf } from '../model/spectrum.js';
import type { Phase, Point } from '../model/types.js';
import { BIVALENT_BY_LOSS, type RunSummary, spreadInWords } from '../run/summary.js';
import { counted } from '../system/words.js';
import { carriedInWords, carryInWords } from '../table/hand/words.js';
import { printable } from './output.js';

const MOST_NAMED = 6;
/** Outside the hypotheses robots may stand still for good, so a longer run of idle rounds is told in one line. */
const MOST_IDLE_ROUNDS_TOLD = 16;

/** Tells a run to a person at a terminal, event by event. */
export class Narrator {
  private roster: Roster = EMPTY_ROSTER;
  private header!: HeaderEvent;
  private phase?: Phase;
  private idleRounds = 0;
  private readonly broken = new Set<string>();

  /** `summary` hears each event before the narrator does. */
  constructor(
    private readonly summary: RunSummary,
    private readonly print: (line: string) => void,
  ) {}

  tell(event: RunEvent): void {
    const before = this.roster;
    this.roster = this.summary.roster;
    for (const line of this.lines(event, before)) this.print(printable(line));
  }

  private lines(event: RunEvent, before: Roster): string[] {
    const { names } = this.roster;
    switch (event.type) {
      case 'header':
        return this.opening(event);
      case 'round':
        return [
          ...this.heading(event.phase),
          ...this.roundLines(event, before),
          ...this.firstViolations(event),
        ];
      case 'disturbance':
        return [`  ! ${names[event.robot]} is now at ${this.place(event.at)}: ${event.cause}`];
      case 'dropped':
        return [`  ! ${names[event.robot]} is dropped: ${explainDrop(event.cause).cause}`];
      case 'joined':
        return [`  ! ${names[event.robot]} joins at ${this.place(event.at)}`];
      case 'link':
        return [`  ! ${names[event.robot]}: ${event.event === 'lost' ? 'link lost' : event.event}`];
      case 'carry':
        return [`  > ${carryInWords(event, names[event.robot])}`];
      case 'carried':
        return [`    ${carriedInWords(event, names[event.robot])}`];
      case 'notice':
        return [`  ! ${event.text}`];
      case 'end':
        return ['', this.ending(event), ...this.bodies(), ...this.missing()];
      default:
        return [];
    }
  }

  private opening(header: HeaderEvent): string[] {
    this.header = header;
    const { robots, fleet, demon, fairnessRounds, seed, robotDiameterMm } = header;
    const bodies = robotDiameterMm ? ` with ${robotDiameterMm} mm bodies` : '';
    const fair = fairnessRounds && fairnessRounds > 1 ? ` (fair within ${fairnessRounds} rounds)` : '';
    const lines = [
      `${counted(robots.length, 'robot')}${bodies}, ${fleet} fleet, ${demon} demon${fair}, seed ${seed}`,
    ];
    const departures = describeDepartures(header.departures);
    if (departures.length === 0) return lines;
    lines.push(`Outside the theorem's hypotheses: ${departures.join('; ')}. Nothing is promised.`);
    const { robogram, visibilityCells } = header.departures!;
    const groups = visibilityCells === undefined ? 1 : countGroups(robots, visibilityCells);
    if (groups > 1) lines.push(`The robots start in ${groups} groups that cannot see each other.`);
    if (robogram !== undefined && header.space !== 'plane' && isBivalent(spectrumOf(robots))) {
      lines.push(
        'The start is bivalent. Rounding to cells can join towers that only converge; --fleet ideal does not round.',
      );
    }
    return lines;
  }

  private heading(phase: Phase): string[] {
    const isFirst = this.phase === undefined;
    const isNew = phase !== this.phase;
    this.phase = phase;
    // The phases explain gatherR2, when it can count and sees everyone, and no other robogram.
    const { robogram, weakMultiplicity, visibilityCells } = this.header.departures ?? {};
    if (robogram !== undefined || weakMultiplicity || visibilityCells) return isFirst ? [''] : [];
    return isNew ? ['', `${phaseName(phase)}. ${explain({ phase, bivalent: false })}`] : [];
  }

  private roundLines(event: RoundEvent, before: Roster): string[] {
    const isIdle = event.positions.every((at, robot) => samePoint(at, before.positions[robot]));
    this.idleRounds = isIdle && this.header.departures ? this.idleRounds + 1 : 0;
    if (this.idleRounds <= MOST_IDLE_ROUNDS_TOLD) return [this.roundLine(event, before)];
    return this.idleRounds === MOST_IDLE_ROUNDS_TOLD + 1 ? ['  ... (more rounds in which nobody moves)'] : [];
  }

  private roundLine({ round, phase, activated, positions, answers }: RoundEvent, before: Roster): string {
    const movers = new Map<string, number[]>();
    const stayers: number[] = [];
    const lookers: number[] = [];
    for (const [index, robot] of activated.entries()) {
      const key = pointKey(positions[robot]);
      const answer = answers?.[index];
      if (!samePoint(positions[robot], before.positions[robot])) {
        (movers.get(key) ?? movers.set(key, []).get(key)!).push(robot);
      } else if (this.header.departures?.async && answer && (answer[0] !== 0 || answer[1] !== 0)) {
        lookers.push(robot);
      } else {
        stayers.push(robot);
      }
    }
    const groups = [...movers.values()];
    const parts =
      groups.length > 3
        ? [`${this.doing(groups.flat(), 'move')} to ${groups.length} places`]
        : groups.map((group) => `${this.doing(group, 'move')} to ${this.place(positions[group[0]])}`);
    if (lookers.length > 0) parts.push(this.doing(lookers, 'look'));
    if (stayers.length > 0) parts.push(this.doing(stayers, 'stay'));
    // Only outside the hypotheses is a round played in Gathered.
    // The phases are gatherR2's, and say nothing of another robogram.
    const { departures } = this.header;
    const column = departures?.robogram === undefined ? phase.padEnd(departures ? 9 : 4) : '';
    return `  round ${String(round).padEnd(3)} ${column} ${parts.join('; ') || 'nobody is activated'}`;
  }

  /** Outside the hypotheses a monitor may fail in every round: once is enough to tell. */
  private firstViolations({ violations = [] }: RoundEvent): string[] {
    if (!this.header.departures) return [];
    const first = violations.filter(({ theorem }) => !this.broken.has(theorem));
    for (const { theorem } of first) this.broken.add(theorem);
    return first.map((violation) => `  ! ${describeViolation(violation, this.roster.names)}`);
  }

  private ending({ outcome, rounds = 0, point, message, reason, spread }: EndEvent): string {
    const after = `after ${counted(rounds, 'round')}`;
    const { byzantine, crashes, robogram } = this.header.departures ?? {};
    const unpromised = this.header.departures
      ? ' The theorem does not cover this run, so this is a result.'
      : '';
    if (reason) return `Not gathered ${after}. ${message}`;
    const apart = spread
      ? ` The robots are up to ${Number((spread * (this.header.cellMm ?? 1)).toPrecision(4))} mm apart.`
      : '';
    if (outcome === 'bivalent' && this.summary.attendance().missing.length > 0)
      return `Not gathered ${after}. ${BIVALENT_BY_LOSS}`;
    if (outcome === 'bivalent' && robogram !== undefined) {
      return `Not gathered ${after}: the robots stand in two equal towers.${apart} ${message ?? 'To go on longer, raise --max-rounds.'}`;
    }
    switch (outcome) {
      case 'gathered': {
        const { robots, gathered, missing } = this.summary.attendance();
        const where = `at ${this.place(point!)} ${after}.`;
        if (missing.length > 0) return `Only ${gathered} of ${robots} robots gathered, ${where}`;
        return `${byzantine || crashes ? 'The correct robots gathered' : 'Gathered'} ${where}`;
      }
      case 'bivalent':
        return (
          `The robots are now bivalent, ${after}. ${explain({ phase: 'Dc', bivalent: true })}` +
          (unpromised || ' Move or add a robot, and run again.')
        );
      case 'unfinished':
        return `Not gathered ${after}.${apart}${unpromised} ${message ?? 'To go on longer, raise --max-rounds.'}`;
      case 'violation':
        return `Stopped by a monitor. ${message}`;
      case 'stopped':
        return `Stopped ${after}.`;
      case 'failed':
        return `The run failed ${after}.`;
    }
  }

  private bodies(): string[] {
    const { bodies } = this.summary.attendance();
    return bodies ? [spreadInWords(bodies)] : [];
  }

  /** Robots that were dropped for one cause share a line. */
  private missing(): string[] {
    const { missing } = this.summary.attendance();
    if (missing.length === 0) return [];
    const namesOf = (robots: typeof missing) => robots.map(({ name }) => name).join(', ');
    const next = this.header.fleet === 'ble' ? ' gatherbot doctor tests each board.' : '';
    const causes = groupBy(missing, ({ cause }) => cause).map(
      (alike) => `  ${namesOf(alike)}: ${alike[0].cause}. ${alike[0].nextStep}`,
    );
    return [`Missing: ${namesOf(missing)}.${next}`, ...causes];
  }

  private doing(robots: number[], verb: string): string {
    const who =
      robots.length > MOST_NAMED
        ? `${robots.length} robots`
        : robots.map((robot) => this.roster.names[robot]);
    return `${[who].flat().join(', ')} ${verb}${robots.length === 1 ? 's' : ''}`;
  }

  private place(point: Point): string {
    const mm = point.map((cells) => Number((cells * (this.header.cellMm ?? 1)).toFixed(3)));
    return `(${mm.join(', ')}) mm`;
  }
}

import { describeDepartures, faultOf } from '../model/departures.js';
import { type DropExplanation, explainDrop } from '../model/drop-causes.js';
import type { EndEvent, HeaderEvent, RunEvent } from '../model/events.js';
import { REMOVED_BY_USER } from '../model/fleet.js';
import { widest2 } from '../model/geometry.js';
import { EMPTY_ROSTER, rosterAfter } from '../model/roster.js';
import { samePoint } from '../model/spectrum.js';
import type { Phase, Point, Pose, Violation } from '../model/types.js';

/** The widest distance between the centres of two bodies. Dropped and faulty robots are left out. */
export interface BodySpread {
  /** By the truth if there is one, and otherwise by the host's estimate. */
  readonly apartMm: number;
  readonly by: 'truth' | 'estimate';
  /** By the host's estimate, if that is over half a body off the truth. */
  readonly believedMm?: number;
}

export function spreadInWords({ apartMm, by, believedMm }: BodySpread): string {
  const source = by === 'truth' ? 'in the simulation' : "by gatherbot's estimate";
  const belief = believedMm === undefined ? '' : `, though gatherbot takes it to be ${believedMm} mm`;
  return `The bodies ended up to ${apartMm} mm apart ${source}, centre to centre${belief}.`;
}

/** Who is with the others at the end of a run, and why the rest are not. */
export interface Attendance {
  /** All robots but those that the user took off the table. */
  readonly robots: number;
  readonly gathered: number;
  /** The robots that were dropped and have not come back. */
  readonly missing: readonly (DropExplanation & { readonly name: string })[];
  /** The robots that stand apart because they were made to fail. Nobody expects them, so they are not missing. */
  readonly faulty: readonly { readonly name: string; readonly fault: 'crashed' | 'Byzantine' }[];
  /** If two or more robots with bodies are left. */
  readonly bodies?: BodySpread;
}

/** What a user must hear first of a run that is bivalent only because robots were dropped. */
export const BIVALENT_BY_LOSS =
  'Without the missing robots, the rest stand in two equal groups, which the rule cannot join. Bring a robot back.';

/** Sums up a run from its events, without keeping the rounds. The terminal, the page and the exports all ask it. */
export class RunSummary {
  header?: HeaderEvent;
  roster = EMPTY_ROSTER;
  private end: EndEvent = { type: 'end', outcome: 'stopped', rounds: 0 };
  private readonly phases: Phase[] = [];
  private readonly firstViolations = new Map<string, Violation>();
  /** Why each robot that is out of the run was dropped. */
  private readonly dropped = new Map<number, string>();
  private poses: { truth?: Pose[]; believed?: Pose[] } = {};
  private disturbances = 0;
  private rounds = 0;
  private timeMs = 0;

  add(event: RunEvent): void {
    this.roster = rosterAfter(this.roster, event);
    if (event.type === 'header') this.header = event;
    if (event.type === 'end') this.end = event;
    if (event.type === 'poses') this.poses = event;
    if (event.type === 'disturbance') this.disturbances++;
    if (event.type === 'dropped') this.dropped.set(event.robot, event.cause);
    if (event.type === 'joined') this.dropped.delete(event.robot);
    if (event.type !== 'round') return;
    [this.rounds, this.timeMs] = [event.round, event.timeMs ?? 0];
    if (this.phases.at(-1) !== event.phase) this.phases.push(event.phase);
    for (const violation of event.violations ?? []) {
      if (!this.firstViolations.has(violation.theorem))
        this.firstViolations.set(violation.theorem, violation);
    }
  }

  /** Where the robots of a run that ended so have gathered. A trace need not say, so it may be a correct robot's cell. */
  pointOf(end: EndEvent): Point {
    const { positions, present } = this.roster;
    return end.point ?? positions[present.find((robot) => !this.faultNow(robot)) ?? 0];
  }

  /** The attendance if the run ended so. */
  attendance(end = this.end): Attendance {
    const { names, positions, present } = this.roster;
    const point = this.pointOf(end);
    const apart = present.filter(
      (robot) => end.outcome !== 'gathered' || !samePoint(positions[robot], point),
    );
    const missing = [...this.dropped]
      .filter(([, cause]) => cause !== REMOVED_BY_USER)
      .sort(([a], [b]) => a - b);
    return {
      robots: present.length + missing.length,
      gathered: present.length - apart.length,
      missing: missing.map(([robot, cause]) => ({
        name: names[robot],
        ...explainDrop(cause, this.header?.fleet),
      })),
      bodies: this.spreadOf(present.filter((robot) => !this.faultNow(robot))),
      faulty: apart.flatMap((robot) => {
        const fault = this.faultNow(robot);
        return fault ? [{ name: names[robot], fault }] : [];
      }),
    };
  }

  private faultNow(robot: number) {
    return faultOf(this.header?.departures ?? {}, robot, this.rounds + 1);
  }

  private spreadOf(robots: readonly number[]): BodySpread | undefined {
    const [truthMm, believedMm] = [this.poses.truth, this.poses.believed].map((poses = []) => {
      const centres = robots
        .filter((robot) => poses[robot])
        .map((robot): Point => [poses[robot][0], poses[robot][1]]);
      return centres.length > 1 ? Math.round(Math.sqrt(widest2(centres))) : undefined;
    });
    if (truthMm === undefined)
      return believedMm === undefined ? undefined : { apartMm: believedMm, by: 'estimate' };
    const isMisled = Math.abs(truthMm - (believedMm ?? truthMm)) > (this.header?.robotDiameterMm ?? 0) / 2;
    return { apartMm: truthMm, by: 'truth', ...(isMisled && { believedMm }) };
  }

  /** The run as scripts read it. One that has not ended counts as stopped. */
  get result() {
    const { outcome, rounds, point, message, reason, spread } = this.end;
    const { robots, cellMm, fleet, demon, seed, departures } = this.header ?? {};
    const { gathered, missing, bodies } = this.attendance();
    return {
      ...{ outcome, rounds, point: point ?? null, cellMm, message, reason, spread },
      ...{ robots: robots?.length, fleet, demon, seed },
      phases: this.phases,
      timeMs: this.timeMs,
      disturbances: this.disturbances,
      dropped: [...this.dropped.keys()],
      gathered,
      missing: missing.map(({ name }) => name),
      whyMissing: missing,
      bodies,
      outsideHypotheses: describeDepartures(departures),
      violations: [...this.firstViolations.values()],
    };
  }
}

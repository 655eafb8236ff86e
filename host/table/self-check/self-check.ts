import { wrapRad } from '../../model/geometry.js';
import { GatherbotError } from '../../system/errors.js';
import type { Fix } from '../drive/speed.js';
import type { DisturbanceKind } from '../pose-gate.js';
import { TableRobot } from '../table-robot.js';
import type { Sighting, TrackerFrame } from '../tracker/tracker.js';
import * as words from './findings.js';
import { type Candidate, identify } from './identify.js';
import { Markers } from './markers.js';
import { Interrupted, Probe, type ProbedTable, type Reading } from './probe.js';
import { Survey } from './survey.js';
import { testDrive } from './test-drive.js';

/** A robot that nothing clear is learnt of is tried this often. */
const MOST_TRIES = 5;
/** After this many in which it did not move, the user is told, and can still put it right. */
const SUSPICIOUS_TRIES = 2;
/** A board that resets on the move this often in a row has too weak a supply. */
const MOST_RESETS = 3;
/** A check that is interrupted this often in a row will never end. */
const MOST_INTERRUPTIONS = 20;
/** Below this share of their speed, motors falter at low outputs, which explains what looked like a stall. */
const FALTERING_SHARE = 0.5;
/** The user is told of a marker that is turned by this much, and of a speed that has changed by this factor. */
const NOTABLE_RAD = 0.3;
const NOTABLE_FACTOR = 1.3;

interface CheckedTable extends ProbedTable {
  disturb(robot: number, disturbance: DisturbanceKind): void;
  /** Called for each robot whose marker may have changed. */
  onChecked(robot: number): void;
  /** Given the poses of a robot's test drive, from which the tracker's lag can be measured. */
  onDriven(robot: number, sightings: readonly Sighting[]): void;
  notice(text: string): void;
  /** A notice that needs no action, and so may wait until the robots set out. */
  remark(text: string): void;
}

/** What the user believes of a robot: at first what its config says, and then what they were last told. */
interface Told {
  marker: number;
  turnRad: number;
  speedShare: number;
}

/**
 * Finds out, by small moves, which marker each robot carries, which way round, and how its wheels really turn. No robot
 * drives a route until it has passed, and one whose poses stop making sense must pass again.
 */
export class SelfCheck {
  private readonly markers: Markers;
  private readonly survey: Survey;
  private readonly told: Told[] = [];
  private interruptions = 0;

  constructor(
    private readonly table: CheckedTable,
    noiseMm: number,
  ) {
    this.markers = new Markers(noiseMm);
    this.survey = new Survey(noiseMm);
  }

  /** The robots in the run that must be checked before any drives. */
  get due(): number[] {
    return this.unchecked.filter((robot) => !this.table.isDropped(robot));
  }

  /** Takes in a frame of markers, and gives it as one of robots. */
  see(frame: TrackerFrame): TrackerFrame {
    const { markers, table } = this;
    this.survey.see(frame);
    table.robots.forEach((one, robot) => {
      if (!(one instanceof TableRobot) || !one.wheels.moving || one.poseGate!.isSuspect) return;
      markers.refine(robot, one.poseGate!.hasAnomaly ? null : frame.poses[markers.markerOf(robot)]);
      this.tellSpeed(robot);
    });
    return markers.byRobot(frame);
  }

  /** Checks the robots that are due, while all stand still in view. If it is interrupted, they are still due. */
  async run(): Promise<void> {
    const { table, markers, unchecked, due } = this;
    const watched = [...table.robots.keys()].filter(
      (robot) => table.robots[robot].wheels && !table.isDropped(robot),
    );
    const [candidates, watchedMarkers] = [unchecked, watched].map((robots) =>
      robots.map((one) => markers.markerOf(one)),
    );
    const probe = new Probe(table, this.survey, candidates, watchedMarkers);
    const sharesBefore = new Map(due.map((robot) => [robot, this.robot(robot).wheels.speed.share]));
    for (const robot of unchecked) this.robot(robot).poseGate!.unplace();
    try {
      await probe.begin();
      await this.examine(probe, due, candidates);
      this.interruptions = 0;
    } catch (error) {
      for (const robot of unchecked) this.robot(robot).poseGate!.unplace();
      if (!(error instanceof Interrupted)) throw error;
      if (table.isHalted() || ++this.interruptions < MOST_INTERRUPTIONS) return;
      throw new GatherbotError({
        text: `The self-check was interrupted ${MOST_INTERRUPTIONS} times, by markers that jumped or were hidden.`,
        cause: 'keeps-halting',
      });
    } finally {
      for (const robot of unchecked) table.onChecked(robot);
    }
    for (const robot of unchecked) {
      const hasPassed = due.includes(robot) && !table.isDropped(robot);
      this.conclude(robot, probe.now, hasPassed, sharesBefore.get(robot));
    }
  }

  /** The robots on wheels whose markers are not known for sure, in the run or not. */
  private get unchecked(): number[] {
    return this.table.robots.flatMap((one, robot) =>
      one instanceof TableRobot && one.poseGate!.isSuspect && !one.isRemoved ? robot : [],
    );
  }

  private robot(robot: number): TableRobot {
    return this.table.robots[robot] as TableRobot;
  }

  /** Passes or drops each of the robots. */
  private async examine(
    probe: Probe,
    robots: readonly number[],
    candidates: readonly number[],
  ): Promise<void> {
    const { table, markers } = this;
    const specOf = (robot: number) => this.robot(robot).wheels.spec;
    const left = new Map<number, Candidate>(
      robots.map((robot) => [robot, { spec: specOf(robot), tries: 0, unseen: 0, levelMm: 0 }]),
    );
    const drop = (robot: number, cause: string) => left.delete(robot) && table.onBreakdown(robot, cause);
    let [open, crossed, hasWarned] = [candidates, 0, false];
    for (const robot of robots) this.robot(robot).wheels.speed.forget();

    for (let round = 0; ; round++) {
      for (const [robot, { tries, isCramped }] of left) {
        if (table.isDropped(robot)) left.delete(robot);
        else if (this.robot(robot).resets >= MOST_RESETS) drop(robot, words.BROWNOUT_CAUSE);
        else if (tries >= MOST_TRIES) drop(robot, words.stuckCause(tries, isCramped));
        else if (round >= 3 * MOST_TRIES) drop(robot, 'its link keeps failing');
      }
      if (left.size === 0) break;
      const still = [...left].flatMap(([robot, { unseen }]) =>
        unseen === SUSPICIOUS_TRIES ? this.robot(robot).name : [],
      );
      if (still.length > 0 && !hasWarned) table.notice(words.stillNotice(still));
      hasWarned ||= still.length > 0;
      const first = probe.readings.length - 1;
      const seen = open.filter((marker) => probe.now.poses[marker]);
      const { identities, failed } = await identify(probe, left, seen);
      for (const [robot, { marker }] of identities) markers.assign(robot, marker);
      const drivenFromMs = this.survey.stampMs;
      const tries = Math.min(...[...left.values()].map((one) => one.tries));
      const findings = await testDrive(probe, identities, (robot) => specOf(robot).trackMm, tries);

      for (const [robot, counts] of left) {
        const finding = findings.get(robot);
        if (!finding) {
          if (!failed.has(robot)) counts.tries++;
          continue;
        }
        open = open.filter((marker) => marker !== markers.markerOf(robot));
        if ('kind' in finding) {
          if (finding.kind === 'crossed') crossed++;
          drop(robot, words.wiringCause(finding));
          continue;
        }
        left.delete(robot);
        markers.setTurn(robot, finding);
        this.learnSpeed(robot, probe.readings.slice(first));
        this.timeTracker(robot, drivenFromMs);
      }
    }
    if (crossed > 2 && crossed === table.robots.filter(({ wheels }) => wheels).length)
      throw new GatherbotError(words.EVERY_ROBOT_CROSSED);
  }

  private timeTracker(robot: number, fromMs: number): void {
    const { markers } = this;
    const sightings = this.survey.sightings(markers.markerOf(robot), fromMs);
    this.table.onDriven(
      robot,
      sightings.map(({ pose, stampMs }) => ({ pose: markers.poseOf(robot, pose), stampMs })),
    );
  }

  private learnSpeed(robot: number, readings: readonly Reading[]): void {
    const { markers } = this;
    const fixes = readings.flatMap(({ poses, efforts, errorMm, errorRad }): Fix[] => {
      const pose = poses[markers.markerOf(robot)];
      return pose ? [{ pose: markers.poseOf(robot, pose), effort: efforts[robot]!, errorMm, errorRad }] : [];
    });
    this.robot(robot).wheels.learnSpeed(fixes);
  }

  /** Gives a robot its pose, and tells what was found. What the findings do not explain was a disturbance. */
  private conclude(robot: number, { poses }: Reading, hasPassed: boolean, shareBefore = 1): void {
    const { table, markers } = this;
    const { poseGate, wheels } = this.robot(robot);
    const pose = poses[markers.markerOf(robot)];
    if (!pose) return poseGate!.unplace();
    const { isWeak, share } = wheels.speed;
    const isSlower = isWeak && share < Math.max(FALTERING_SHARE, shareBefore / Math.sqrt(NOTABLE_FACTOR));
    const isRemounted = hasPassed && this.tellMarker(robot);
    const disturbance = poseGate!.endCheck(markers.poseOf(robot, pose), {
      hasPassed,
      isExplained: isSlower || isRemounted,
      speedRatio: hasPassed ? share / shareBefore : 1,
    });
    if (hasPassed) this.tellSpeed(robot);
    if (hasPassed && disturbance) table.disturb(robot, disturbance);
  }

  private toldOf(robot: number): Told {
    return (this.told[robot] ??= { marker: robot, turnRad: 0, speedShare: 1 });
  }

  /** True if there was anything to tell. */
  private tellMarker(robot: number): boolean {
    const { table, markers } = this;
    const [told, { name }] = [this.toldOf(robot), table.robots[robot]];
    const [marker, turnRad] = [markers.markerOf(robot), markers.turnRadOf(robot)];
    const [isSwapped, isTurned] = [
      marker !== told.marker,
      Math.abs(wrapRad(turnRad - told.turnRad)) > NOTABLE_RAD,
    ];
    if (isSwapped) table.remark(words.markerNote(name, table.robots[marker].name));
    if (isTurned) table.remark(words.turnNote(name, turnRad));
    Object.assign(told, { marker }, isTurned && { turnRad });
    return isSwapped || isTurned;
  }

  private tellSpeed(robot: number): void {
    const [told, { name, wheels }] = [this.toldOf(robot), this.robot(robot)];
    const { share, isWeak, isFast } = wheels.speed;
    const isNews =
      told.speedShare === 1 || Math.abs(Math.log(share / told.speedShare)) > Math.log(NOTABLE_FACTOR);
    if (!(isWeak || isFast) || !isNews) return;
    told.speedShare = share;
    this.table.remark(words.speedNote(name, share));
  }
}

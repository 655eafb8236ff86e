import { GatherbotError, InputError } from '../system/errors.js';
import { type GeneratedName, generateLayout, type LayoutConstraints } from '../files/layout/generate.js';
import { checkSize, checkStart } from '../files/layout/start.js';
import type { Layout } from '../files/layout/types.js';
import type { Census, Change, Fleet, FleetEvent } from '../model/fleet.js';
import { pointKey } from '../model/spectrum.js';
import type { Configuration, Phase, Point } from '../model/types.js';
import { checkPlaces } from '../table/floor.js';
import { boxOf } from '../model/geometry.js';

/** What to arrange: a layout, or one to generate for the robots that are present by then. */
export type LayoutSource = Layout | GeneratedName;

/** From the simplest rule to the one that leads into the others. Every gathering ends in Gathered. */
const TOUR: readonly Phase[] = ['Maj', 'Dc', 'Dd', 'Ec', 'Ed', 'Ic', 'Id', 'Sc', 'Sd', 'Gc', 'Gd'];
/** Arranging starts again when a robot is pushed or dropped on the way. */
const MOST_ARRANGINGS = 5;

/** The seed of a show's gathering, counted from 0. */
export const seedOf = (firstSeed: number, index: number): number => (firstSeed + index) >>> 0;

/** The act as a layout. Refuses one that this room's robots cannot be arranged in, or gathered from. */
export function checkLayoutSource(
  act: LayoutSource,
  constraints: LayoutConstraints,
  seed: number,
  name = 'The layout',
): Layout {
  const layout = typeof act === 'string' ? generateLayout(act, constraints, seed) : act;
  checkSize(layout, constraints.robots, name);
  checkStart(layout, constraints.space, constraints.hasOwnRobogram);
  const { tableMm, tableOriginMm, diameterMm } = constraints;
  if (!tableMm || diameterMm === undefined) return layout;
  const spots = layout.robots.map(([x, y]): Point => [x * layout.cellMm, y * layout.cellMm]);
  checkPlaces({ table: boxOf(tableMm, tableOriginMm), diameterMm }, spots, layout.names);
  return layout;
}

function obstacleTo(act: LayoutSource, constraints: LayoutConstraints, seed: number): string | undefined {
  try {
    checkLayoutSource(act, constraints, seed);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** The phases that a fleet can show, and why it cannot show the others. Refuses a fleet that can show none. */
export function tourOf(
  constraints: LayoutConstraints,
  seed = 1,
): { phases: GeneratedName[]; skipped: { layout: string; reason: string }[] } {
  // Two robots are in no phase, wherever they stand.
  if (constraints.robots === 2 && constraints.hasOwnRobogram) return { phases: ['random'], skipped: [] };
  const reasons = TOUR.map((phase) => obstacleTo(phase, constraints, seed));
  if (reasons.every(Boolean)) throw new InputError(reasons[0]);
  return {
    phases: TOUR.filter((_, i) => !reasons[i]),
    skipped: reasons.flatMap((reason, i) => (reason ? [{ layout: TOUR[i], reason }] : [])),
  };
}

const keyOf = (cells: Configuration) => cells.map(pointKey).sort().join(' ');

/** One fleet that stays open, to be arranged and gathered again and again. Closing it is the caller's job. */
export class Show {
  isStopped = false;
  /** As of the last census. */
  positions: Configuration = [];
  /** Why each robot that is out of the show was dropped. */
  private readonly absent = new Map<number, string>();
  private listener?: (event: FleetEvent) => void;
  private lastPoses?: FleetEvent;

  /** `onInterval` hears all that happens outside a gathering. */
  constructor(
    readonly fleet: Fleet,
    private readonly onInterval: (event: FleetEvent | Change) => void = () => {},
    private readonly hasOwnRobogram = false,
  ) {}

  get present(): number[] {
    return [...this.fleet.names.keys()].filter((robot) => !this.absent.has(robot));
  }

  get constraints(): LayoutConstraints {
    const { cellMm, space, bodies } = this.fleet;
    const { tableMm, tableOriginMm, pitchMm, robotDiameterMm: diameterMm } = bodies ?? {};
    const { present, hasOwnRobogram } = this;
    return {
      robots: present.length,
      cellMm,
      space,
      tableMm,
      tableOriginMm,
      diameterMm,
      pitchMm,
      hasOwnRobogram,
    };
  }

  async open(): Promise<void> {
    await this.unlessStopped(async () => {
      await this.fleet.open((event) => {
        if (event.type === 'poses') this.lastPoses = event;
        (this.listener ?? this.onInterval)(event);
      });
      await this.observe();
    });
  }

  /** Takes in what has happened to the fleet between gatherings. */
  async observe(): Promise<void> {
    for (const change of (await this.census()).changes) this.onInterval(change);
  }

  /** Why the robots that are left cannot show an act, if enough are left to show any. */
  obstacleTo(act: LayoutSource, seed: number): string | undefined {
    return obstacleTo('random', this.constraints, seed) ? undefined : obstacleTo(act, this.constraints, seed);
  }

  /** Puts each robot on a cell of the layout, and gives the time that it took. Undefined if it was stopped. */
  arrange(act: LayoutSource, seed = 1): Promise<number | undefined> {
    const { fleet } = this;
    this.listener = undefined;
    return this.unlessStopped(async () => {
      const startMs = fleet.nowMs();
      await this.observe();
      for (let tries = 0; tries < MOST_ARRANGINGS; tries++) {
        const cells = this.cellsOf(act, seed);
        await (fleet.arrange?.(cells) ??
          fleet.move(this.present.map((robot, i) => ({ robot, to: cells[i] }))));
        await this.observe();
        const isArranged = keyOf(this.present.map((robot) => this.positions[robot])) === keyOf(cells);
        if (isArranged || this.isStopped) return Math.round(fleet.nowMs() - startMs);
      }
      throw new GatherbotError('The robots keep being disturbed as they arrive. Keep the table clear.');
    });
  }

  /** The fleet for one Execution, whose time starts at 0. Opening and closing it leave the robots connected. */
  gathering(): Fleet {
    const { fleet } = this;
    const { kind, space, cellMm, names, bodies, trackerUrl } = fleet;
    let startMs = 0;
    let absentees: Change[] = [];
    return {
      ...{ kind, space, cellMm, names, bodies, trackerUrl },
      nowMs: () => fleet.nowMs() - startMs,
      open: async (report) => {
        startMs = Math.round(fleet.nowMs());
        absentees = [...this.absent].map(([robot, cause]) => ({ type: 'dropped', robot, cause }));
        this.listener = (event) => report({ ...event, timeMs: Math.max(0, event.timeMs - startMs) });
        if (this.lastPoses) this.listener(this.lastPoses);
      },
      census: async () => {
        const { positions, changes } = await this.census();
        return { positions, changes: [...absentees.splice(0), ...changes] };
      },
      look: (looks) => fleet.look(looks),
      move: (moves) => fleet.move(moves),
      stop: () => this.stop(),
      close: async () => void (this.listener = undefined),
      status: () => fleet.status(),
      edit: fleet.edit?.bind(fleet),
      get covered() {
        return fleet.covered;
      },
      goOnWithoutCovered: fleet.goOnWithoutCovered?.bind(fleet),
      awaitNudge: fleet.awaitNudge?.bind(fleet),
    };
  }

  /** Halts every motor now, and for good. */
  stop(): Promise<void> {
    this.isStopped = true;
    return this.fleet.stop();
  }

  /** Stopping cuts short whatever the fleet was asked, which is no failure. */
  private async unlessStopped<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      const result = this.isStopped ? undefined : await work();
      return this.isStopped ? undefined : result;
    } catch (error) {
      if (this.isStopped) return undefined;
      throw error;
    }
  }

  private async census(): Promise<Census> {
    const census = await this.fleet.census();
    this.positions = census.positions;
    for (const change of census.changes) {
      if (change.type === 'dropped') this.absent.set(change.robot, change.cause);
      if (change.type === 'joined') this.absent.delete(change.robot);
    }
    return census;
  }

  /** One for each robot that is present: by name if the layout has just their names, else in order. */
  private cellsOf(act: LayoutSource, seed: number): Configuration {
    const { present, constraints, fleet } = this;
    const lost = [...this.absent.keys()].map((robot) => fleet.names[robot]).join(', ');
    try {
      const layout = checkLayoutSource(act, constraints, seed);
      const rows = present.map((robot) => layout.names.indexOf(fleet.names[robot]));
      return rows.includes(-1) ? layout.robots : rows.map((row) => layout.robots[row]);
    } catch (error) {
      if (!lost || !(error instanceof InputError)) throw error;
      throw new GatherbotError(`The fleet has lost ${lost}. ${error.message}`);
    }
  }
}

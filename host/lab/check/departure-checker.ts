// Checks one state outside the theorem's hypotheses. The robogram's answers come from RoundChecker. This adds what the
// demon may then do with them, and keeps only the two ways to fail: ending bivalent, and never gathering.
import { isBivalent, samePoint, spectrumOf } from '../../model/spectrum.js';
import { SPACES } from '../../model/space.js';
import type { Configuration, Frame, Point, View } from '../../model/types.js';
import { type Action, choiceOf, type Decided, type Fault, type Group, type Option } from './activations.js';
import { RoundChecker, stallDetail } from './round-checker.js';
import { CRASHED, type Route, Routes } from './routes.js';
import { type Shape, type ShapeKey, shapeOf } from './shape.js';
import type { State } from './state.js';
import { departs, type Subject } from './subject.js';

/** What the robots of a tower that moves may decide on. A route that is too long to follow is undefined. */
interface Look {
  /** The tower, from the lower left corner of the configuration. */
  readonly offset: Point;
  readonly routes: readonly { readonly route?: Route; readonly frame?: Frame }[];
  readonly staysIn?: Frame;
}

/** This many shapes' looks take about 100 MB. Clearing them costs only time. */
const MOST_REMEMBERED = 100_000;

const minus = (p: Point, q: Point): Point => [p[0] - q[0], p[1] - q[1]];

function cornerOf(positions: Configuration): Point {
  let [left, bottom] = positions[0];
  for (const at of positions) [left, bottom] = [Math.min(left, at[0]), Math.min(bottom, at[1])];
  return [left, bottom];
}

function optionsOn({ legs }: Route, at: Point, frame?: Frame): Option[] {
  return legs.map(({ by, rest, isCut }) => ({
    to: [at[0] + by[0], at[1] + by[1]],
    frame,
    route: rest,
    isCut,
  }));
}

class DepartureChecker extends RoundChecker {
  private readonly routes = new Routes(this.subject);
  /** Many states share a configuration, so its looks are kept: by shape, and apart for the shape transposed. */
  private readonly looks = [new Map<ShapeKey, Look[]>(), new Map<ShapeKey, Look[]>()];

  override startAt(positions: Configuration): State {
    return { positions, routes: this.subject.async ? positions.map(() => undefined) : undefined };
  }

  override analysisOf(): undefined {
    return undefined;
  }

  /** A pending move may yet part the towers, and a crashed robot breaks their symmetry, so both are played on. */
  override isForbidden({ positions, routes }: State): boolean {
    const robots = positions.length;
    return robots > 2 && robots % 2 === 0 && !routes?.some(Boolean) && isBivalent(spectrumOf(positions));
  }

  override decide(state: State): Decided {
    return this.examine(state);
  }

  override examine(state: State): Decided {
    const shape = shapeOf(state.positions);
    const looks = this.looksAt(state, shape);
    if (!Array.isArray(looks)) return { state, shape, movers: [], fault: looks };
    const movers = this.moversOf(state, looks);
    if (!movers) {
      const limit = `a robot sets out on a move of more than ${this.routes.longestCells.toLocaleString('en')} cells`;
      return { state, shape, movers: [], limit };
    }
    const decided = { state, shape, movers };
    const fault = this.stallOf(decided);
    return fault ? { state, shape, movers: [], fault } : decided;
  }

  override judge(decided: Decided, actions: readonly Action[], after: State): Fault | undefined {
    if (!this.isForbidden(after)) return undefined;
    const detail = `robot ${actions[0].robot}: its move left two towers of equal height${after.routes ? ', and no move is pending' : ''}`;
    return { theorem: 'never_forbidden', detail, choice: choiceOf(decided, actions, false) };
  }

  private looksAt(state: State, shape: Shape): Look[] | Fault {
    const { positions } = state;
    const remembered = this.looks[Number(shape.transposed)];
    const known = remembered.get(shape.key);
    if (known) return known;
    const seen = SPACES.grid.analyse(spectrumOf(positions, { weak: this.subject.weakMultiplicity }));
    const frames = this.framesFor(shape);
    const ofAll = this.ask({ positions }, shape, seen, frames);
    // A wrong answer counts only if a robot of that tower can look now. The others' answers are then not kept.
    const { movers, fault } = ofAll.fault ? this.ask(state, shape, seen, frames) : ofAll;
    if (fault) return fault;
    const corner = cornerOf(positions);
    const looks = movers.map((group): Look => {
      const at = positions[group.robots[0]];
      const options = [group, ...(group.others ?? [])];
      const routes = options.map(({ to, frame }) => ({ route: this.routes.by(minus(to, at)), frame }));
      return { offset: minus(at, corner), routes, staysIn: group.staysIn };
    });
    if (remembered.size >= MOST_REMEMBERED) remembered.clear();
    if (!ofAll.fault) remembered.set(shape.key, looks);
    return looks;
  }

  /** Undefined if a move is too long to follow. */
  private moversOf({ positions, routes }: State, looks: readonly Look[]): Group[] | undefined {
    const [left, bottom] = cornerOf(positions);
    const movers: (Group & { robots: number[] })[] = [];
    for (let robot = 0; robot < positions.length; robot++) {
      const [at, pending] = [positions[robot], routes?.[robot]];
      if (pending === CRASHED) continue;
      const alike = movers.find(
        ({ robots }) => routes?.[robots[0]] === pending && samePoint(positions[robots[0]], at),
      );
      if (alike) {
        alike.robots.push(robot);
        continue;
      }
      const look = pending
        ? undefined
        : looks.find(({ offset }) => offset[0] === at[0] - left && offset[1] === at[1] - bottom);
      const options = pending ? optionsOn(pending, at) : [];
      for (const { route, frame } of look?.routes ?? []) {
        if (!route) return undefined;
        if (this.subject.async) options.push({ to: at, frame, route });
        else options.push(...optionsOn(route, at, frame));
      }
      if (options.length === 0) continue;
      const { to, frame, route } = options[0];
      const others = options.length > 1 ? options.slice(1) : undefined;
      movers.push({ robots: [robot], to, frame, route, others, staysIn: look?.staysIn });
    }
    return movers;
  }

  /** The fault if the demon can crash every robot that would act, and so leave the correct ones apart for good. */
  private stallOf(decided: Decided): Fault | undefined {
    const { positions, routes } = decided.state;
    const crashesLeft = routes?.includes(CRASHED) ? 0 : (this.subject.mostCrashes ?? 0);
    const crashed: number[] = [];
    for (const { robots, staysIn } of decided.movers) {
      if (!staysIn && crashed.push(...robots) > crashesLeft) return undefined;
    }
    const correct = positions.filter((_, robot) => routes?.[robot] !== CRASHED && !crashed.includes(robot));
    if (correct.every((at) => samePoint(at, correct[0]))) return undefined;
    crashed.sort((p, q) => p - q);
    const who = crashed.length === 1 ? `robot ${crashed} crashes` : `robots ${crashed.join(', ')} crash`;
    const stall = stallDetail(
      decided.movers,
      correct.length < positions.length ? 'the correct robots' : 'the robots',
    );
    const detail = crashed.length > 0 ? `${who}; ${stall}` : stall;
    return { theorem: 'Gathering_in_R2', detail, choice: choiceOf(decided, []), stall: { crashed } };
  }
}

export function checkerFor(subject: Subject, robots: number, onAsk?: (view?: View) => void): RoundChecker {
  return new (departs(subject) ? DepartureChecker : RoundChecker)(subject, robots, onAsk);
}

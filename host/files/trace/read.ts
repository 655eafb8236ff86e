import { InputError } from '../../system/errors.js';
import type { HeaderEvent, RoundEvent, RunEvent } from '../../model/events.js';
import { refuseOtherKind } from '../kinds.js';
import { LINE_SCHEMAS } from './schema.js';

const MAX_ROBOTS = { grid: 1000, plane: 10_000 };

/** Names a file of another kind from its opening. */
export const refuseOtherThanTrace = (text: string, name: string): void =>
  refuseOtherKind(text, name, { noun: 'a gatherbot trace', reads: ['trace'], fix: { cause: 'not-a-trace' } });

/** A trace's events, checked, the header first. One that was cut off has no `end`, and loses only its torn line. */
export function parseTrace(text: string, name: string): Generator<RunEvent> {
  refuseOtherThanTrace(text, name);
  return eventsOf(text.replace(/^\uFEFF/, '').split('\n'), name);
}

export function* eventsOf(lines: Iterable<string>, name: string): Generator<RunEvent> {
  const notTrace = new InputError({
    text: `${name} is not a gatherbot trace: it does not start with a whole header line.`,
    cause: 'not-a-trace',
  });
  let sequence: Sequence | undefined;
  let torn: InputError | undefined;
  let number = 0;
  for (const line of lines) {
    number++;
    if (line.trim() === '') continue;
    // Only the last line can be torn by a kill. Anywhere else it is damage.
    if (torn) throw torn;
    const complain = (problem: string): InputError =>
      new InputError(`${name}, line ${number}: ${problem}. Restore the file, or cut it before that line.`);
    const value = parseObject(line);
    if (!sequence) {
      if (value?.type !== 'header' || value.format !== 'gatherbot-trace') throw notTrace;
      if (typeof value.version === 'number' && value.version > 1) {
        throw new InputError(
          `${name} is a version ${value.version} trace, and this reads 1. Update gatherbot.`,
        );
      }
    }
    if (!value) {
      torn = complain('it is not a JSON object');
      if (sequence?.hasEnded) throw torn;
      continue;
    }
    // Later releases may add line types.
    if (typeof value.type === 'string' && !Object.hasOwn(LINE_SCHEMAS, value.type)) continue;
    const event = value as unknown as RunEvent;
    const problem =
      shapeProblem(event) ?? (sequence ??= new Sequence(event as HeaderEvent)).problemWith(event);
    if (problem) throw complain(problem);
    yield event;
  }
  if (!sequence) throw notTrace;
}

function parseObject(line: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

function shapeProblem(event: RunEvent): string | undefined {
  if (typeof event.type !== 'string') return 'it has no "type"';
  const issue = LINE_SCHEMAS[event.type].safeParse(event).error?.issues[0];
  return issue && `"${issue.path.join('.')}" is wrong (${issue.message})`;
}

/** Checks what each line must agree on with the lines before it. */
class Sequence {
  hasEnded = false;
  private hasStarted = false;
  private rounds = 0;
  private robots: number;
  private readonly dropped = new Set<number>();
  private readonly space;

  constructor(header: HeaderEvent) {
    this.robots = header.robots.length;
    this.space = header.space ?? 'grid';
  }

  problemWith(event: RunEvent): string | undefined {
    if (this.hasEnded || (this.hasStarted && event.type === 'header'))
      return 'a trace holds one run, and this is more';
    this.hasStarted = true;
    this.hasEnded = event.type === 'end';
    if (event.type === 'joined' && event.robot === this.robots) this.robots++;
    if (event.type === 'joined') this.dropped.delete(event.robot);
    if (event.type === 'dropped') this.dropped.add(event.robot);
    if (this.robots > MAX_ROBOTS[this.space]) return `it has more than ${MAX_ROBOTS[this.space]} robots`;

    const stranger = robotsOf(event).find((robot) => robot >= this.robots);
    if (stranger !== undefined) return `there is no robot ${stranger}`;
    if (this.space === 'grid' && !pointsOf(event).flat().every(Number.isSafeInteger)) {
      return 'positions must be whole cells';
    }
    if (event.type !== 'round') return undefined;
    if (event.round !== ++this.rounds)
      return `round ${this.rounds} should come here, not round ${event.round}`;
    if (event.positions.length !== this.robots) return `"positions" should hold ${this.robots} robots`;
    if (this.dropped.size === this.robots) return 'every robot has been dropped, so there can be no round';
    const odd = (['frames', 'answers'] as const).find(
      (key) => event[key] && event[key].length !== event.activated.length,
    );
    if (odd) return `"${odd}" should hold one entry for each activated robot`;
    const isFramed = event.answers?.every((answer, index) => !answer || event.frames?.[index]) ?? true;
    return isFramed ? undefined : 'it has an answer without its frame';
  }
}

const stopsOf = ({ placed = [], midway = [] }: RoundEvent) => [...placed, ...midway];

function robotsOf(event: RunEvent): readonly number[] {
  if (event.type === 'round') return [...event.activated, ...stopsOf(event).map(([robot]) => robot)];
  return 'robot' in event && event.robot !== undefined ? [event.robot] : [];
}

function pointsOf(event: RunEvent) {
  if (event.type === 'header') return event.robots;
  if (event.type === 'round') return [...event.positions, ...stopsOf(event).map(([, at]) => at)];
  return event.type === 'disturbance' || event.type === 'joined' ? [event.at] : [];
}

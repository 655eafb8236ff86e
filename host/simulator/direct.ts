import { InputError } from '../system/errors.js';
import { consult } from '../model/consult.js';
import { MOVED_BY_USER, REMOVED_BY_USER, type Change, type Fleet } from '../model/fleet.js';
import { defaultName } from '../model/roster.js';
import type { Configuration, Robogram, SpaceName } from '../model/types.js';

export interface DirectFleetOptions {
  readonly robots: Configuration;
  readonly robogram: Robogram;
  readonly names?: readonly string[];
  readonly cellMm?: number;
  readonly space?: SpaceName;
  readonly kind?: string;
}

/** Point robots with no boards and no radio: the host calls the robogram itself, and no time passes. */
export function directFleet(options: DirectFleetOptions): Fleet {
  const { robogram, cellMm = 1, space = 'grid', kind = 'direct' } = options;
  const positions = [...options.robots];
  const names = positions.map((_, robot) => options.names?.[robot] ?? defaultName(robot));
  const edits: Change[] = [];
  return {
    kind,
    space,
    cellMm,
    names,
    nowMs: () => 0,
    async open() {},
    async census() {
      const changes = edits.splice(0);
      for (const change of changes) if (change.type !== 'dropped') positions[change.robot] = change.at;
      return { positions: [...positions], changes };
    },
    look: async (looks) => consult(robogram, space, looks).answers,
    async move(moves) {
      for (const { robot, to } of moves) positions[robot] = to;
    },
    async stop() {},
    async close() {},
    status: () => names.map(() => ({ link: 'none' })),
    edit(edit) {
      if (edit.type === 'add') {
        edits.push({ type: 'joined', robot: names.push(edit.name) - 1, at: edit.at, name: edit.name });
      } else if (names[edit.robot] === undefined) {
        throw new InputError(`There is no robot ${edit.robot}.`);
      } else if (edit.type === 'place') {
        edits.push({ type: 'disturbance', robot: edit.robot, at: edit.at, cause: MOVED_BY_USER });
      } else {
        edits.push({ type: 'dropped', robot: edit.robot, cause: REMOVED_BY_USER });
      }
    },
  };
}

import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { InputError } from '../../system/errors.js';
import { isHeader, readHeader, wordsOf } from './columns.js';
import { isNumeric } from './csv-lines.js';
import { farUnit } from './json-units.js';
import { countOf, MOST_VALUES, tooManyValues } from './limits.js';
import { lineFinder } from './line-numbers.js';
import { isNotFinite } from './numbers.js';
import { refuseSetting, type Row, type Sheet, unitSize, withoutClosingVertex } from './rows.js';
import { MOST_ROBOTS, tooManyRobots } from './start.js';
import { LineError, quoted } from './types.js';
import { LENGTHS_MM } from './units.js';

export const LAYOUT_FORMAT = { format: 'gatherbot-layout', version: 1 } as const;

type Member = readonly [key: string, value: Node];

const LIST_KEY = /^(robots|positions|points|layout)$/;
/** Keys that may hold a robot's position. The second pattern is tried only if the first finds nothing. */
const POSITION_KEYS = [
  /^(position|pos|at|location|start)\b/,
  /^((initial|init) \w+|loc|coords?|coordinates?|xy|p|point|cent(re|er)|pose|place|state|geometry)\b/,
];
const NOT_ROBOTS = /\b(obstacles|walls|edges|links|bounds|velocities|goals|targets)\b/;
const A_ROBOT = 'Write a robot as [x, y] or {"name": "Ada", "x": 0, "y": 0}.';
const RENAME = 'Call the keys of its coordinates "x" and "y", or the one that holds both "position".';

const plainKey = (key: string) => wordsOf(key).join(' ');
const writtenMembersOf = (node: Node): Member[] =>
  node.type === 'object'
    ? (node.children ?? []).map(({ children = [] }) => [children[0].value, children[1]])
    : [];

/** A data frame with no header calls its columns 0 and 1, and numbers its rows. */
function membersOf(node: Node): Member[] {
  const members = writtenMembersOf(node);
  const isFramed = ([key, value]: Member, i: number) =>
    key === String(i) &&
    value.type !== 'array' &&
    writtenMembersOf(value).every(([row]) => /^\d+$/.test(row));
  return members.length === 2 && members.every(isFramed)
    ? members.map(([, value], i) => ['xy'[i], value])
    : members;
}

const keysOf = (node: Node) => membersOf(node).map(([key]) => key);
const valuesOf = (node: Node) =>
  node.type === 'array' ? (node.children ?? []) : membersOf(node).map(([, value]) => value);

const recordsIn = (node: Node): Node | undefined =>
  node.type === 'array' && valuesOf(node).some(({ type }) => type === 'object')
    ? node
    : valuesOf(node).map(recordsIn).find(Boolean);

/** A list of robots, and the objects around it, innermost first. */
interface Found {
  readonly key: string;
  readonly list: Node;
  readonly owners: readonly Node[];
}

/** The text is not JSON at all, so another reader may try. */
export class JsonSyntaxError extends LineError {}

class JsonReader {
  private readonly lineOf: (node: { offset: number }) => number;

  constructor(private readonly text: string) {
    const lineAt = lineFinder(text);
    this.lineOf = ({ offset }) => lineAt(offset);
  }

  sheet(): Sheet {
    const root = this.parse();
    this.checkVersion(root);
    const { key, list, owners } = this.robotsIn(root);
    const beside = (name: RegExp) => owners.map((owner) => this.member(owner, name)).find(Boolean);
    const [unit] = [beside(/^units?$/)].filter((node) => node?.type !== 'object');
    const nearMm = unit
      ? unitSize(String(this.cell(unit)), LENGTHS_MM, this.lineOf(unit))
      : LENGTHS_MM.sizes.get(wordsOf(key).at(-1) ?? '');
    const rows = this.rows(list, beside(/^columns$/));
    const hasUnit = nearMm ?? rows[0]?.columns.x.unit ?? rows[0]?.columns.unit;
    const far = hasUnit === undefined ? farUnit(root, list, this.lineOf) : undefined;
    const sheet = { rows, pointIsDecimal: true, unitMm: nearMm, notes: [], ...far };
    return beside(/^type$/)?.value === 'Polygon' ? withoutClosingVertex(sheet) : sheet;
  }

  /** The list under one of our own keys or, failing that, the only one there is. */
  private robotsIn(root: Node): Found {
    const ours = this.member(root, LIST_KEY, (value) => value.children !== undefined);
    const [found, rival] = ours ? this.lists(ours, '', [root]) : this.lists(root, '', []);
    if (found && !rival && NOT_ROBOTS.test(plainKey(found.key))) {
      throw new LineError(
        this.lineOf(found.list),
        `${quoted(found.key)} is the only list of positions. If those are the robots, call it "robots".`,
      );
    }
    // If no list has positions, take the likeliest one, so that the error can point at a robot in it.
    if (!rival) return found ?? { key: '', list: ours ?? recordsIn(root) ?? root, owners: [root] };
    const fix =
      found.key === rival.key ? 'Keep one list.' : 'Keep one, or call it "robots" at the top level.';
    const [one, other] = [found, rival].map(({ key }) => (key ? quoted(key) : 'a list'));
    throw new LineError(this.lineOf(rival.list), `${one} and ${other} both hold positions. ${fix}`);
  }

  private lists(node: Node, key: string, owners: readonly Node[]): Found[] {
    const values = valuesOf(node);
    const isList =
      node.type === 'array'
        ? values.some((value) => this.isPosition(value))
        : this.isColumnwise(node) || (values.length > 1 && values.every((value) => this.isPosition(value)));
    if (isList) return [{ key, list: node, owners: [node, ...owners] }];
    if (node.type === 'array') return values.flatMap((value) => this.lists(value, key, owners));
    return membersOf(node).flatMap(([name, value]) => this.lists(value, name, [node, ...owners]));
  }

  private isPosition(node: Node): boolean {
    const values = valuesOf(node);
    if (node.type === 'array')
      return (
        values.length > 1 &&
        values.every(({ children }) => !children) &&
        values.some(({ type, value }) => type === 'number' || isNumeric(String(value)))
      );
    return !this.isColumnwise(node) && (isHeader(keysOf(node)) || this.positionKeyOf(node) !== undefined);
  }

  private positionKeyOf(node: Node): RegExp | undefined {
    const holdsOne = ([key, value]: Member, pattern: RegExp) =>
      pattern.test(plainKey(key)) &&
      (value.type === 'array' ? valuesOf(value).some(({ children }) => !children) : this.isPosition(value));
    return POSITION_KEYS.find((pattern) => membersOf(node).some((member) => holdsOne(member, pattern)));
  }

  /** Whether one list holds every x and another every y. With two values each, they could be robots named x and y. */
  private isColumnwise(node: Node): boolean {
    return isHeader(membersOf(node).flatMap(([key, value]) => (valuesOf(value).length > 2 ? [key] : [])));
  }

  private columnRows(node: Node): Row[] {
    const line = this.lineOf(node);
    const members = membersOf(node).filter(([, value]) => value.children);
    const labels = members.map(([key]) => key);
    const columns = readHeader(labels, line);
    const lists = members.map(([, value]) => valuesOf(value));
    const length = Math.max(lists[columns.x.index].length, lists[columns.y.index].length);
    if (length > MOST_ROBOTS.plane) throw tooManyRobots();
    return Array.from({ length }, (_, i) => ({
      line,
      columns,
      cells: lists.map((list) => (list[i] ? this.cell(list[i]) : '')),
    }));
  }

  private parse(): Node {
    const errors: ParseError[] = [];
    const root = parseTree(this.text, errors, { allowTrailingComma: true });
    if (root && errors.length === 0) return root;
    const [{ error, offset, length }] = errors;
    const found = this.text.slice(offset, offset + length);
    const line = this.lineOf({ offset });
    if (isNotFinite(found))
      throw new LineError(line, `${found} is not a finite number. Write one such as 120.5.`);
    const problem = `${plainKey(printParseErrorCode(error))} at ${found ? quoted(found) : 'the end'}`;
    throw new JsonSyntaxError(line, `this is not valid JSON: ${problem}.`);
  }

  private checkVersion(root: Node): void {
    const [format, version] = [this.member(root, /^format$/), this.member(root, /^version$/)];
    if (format?.value !== LAYOUT_FORMAT.format || !version || Number(version.value) <= LAYOUT_FORMAT.version)
      return;
    const problem = `this gatherbot reads layouts up to version ${LAYOUT_FORMAT.version}. Update it.`;
    throw new LineError(this.lineOf(version), problem);
  }

  /** pandas keeps the labels of its rows' values apart, under `columns`. */
  private rows(list: Node, columns?: Node): Row[] {
    if (this.isColumnwise(list)) return this.columnRows(list);
    const labels = columns && valuesOf(columns).map((label) => String(this.cell(label)));
    if ((list.children?.length ?? 0) > MOST_ROBOTS.plane) throw tooManyRobots();
    if (list.type === 'array') return (list.children ?? []).map((item) => this.row(item, '', labels));
    const members = membersOf(list);
    const isNested = ([, value]: Member) => value.children !== undefined;
    if (members.length === 0 || !members.every(isNested) || isHeader(keysOf(list))) {
      throw new LineError(
        this.lineOf(list),
        'there is no list of robots. Write {"robots": [[0, 0], [40, 0], [0, 30]]}.',
      );
    }
    for (const [name, item] of members) refuseSetting(name, this.lineOf(item));
    return members.map(([name, item]) => this.row(item, name));
  }

  private row(item: Node, name: string, given: readonly string[] = []): Row {
    const line = this.lineOf(item);
    const members =
      item.type !== 'array'
        ? this.flattened(item)
        : isHeader(given)
          ? valuesOf(item).map((value, i): Member => [given[i] ?? '', value])
          : this.pair(item, '');
    const labels = members.map(([key]) => key);
    if (!isHeader(labels))
      throw new LineError(line, `this robot has no x and y. ${labels.length ? RENAME : A_ROBOT}`);
    const cells = members.map(([, value]) => this.cell(value));
    const columns = readHeader(labels, line);
    return {
      line,
      cells: [...cells, name],
      columns: { ...columns, name: columns.name ?? cells.length },
    };
  }

  /** An object's members, with those of a nested `position` in its place. */
  private flattened(item: Node): Member[] {
    const members = membersOf(item);
    const pattern = this.positionKeyOf(item);
    if (!pattern || isHeader(keysOf(item))) return members;
    return members.flatMap(([key, value]): Member[] => {
      if (!pattern.test(plainKey(key))) return [[key, value]];
      const unit = plainKey(key).replace(pattern, '');
      if (value.type === 'array') return this.pair(value, unit);
      return this.flattened(value).map(([inner, node]) => [inner + unit, node]);
    });
  }

  private pair(array: Node, unit: string): Member[] {
    const values = array.children ?? [];
    if (values.length === 2) return values.map((value, i) => ['xy'[i] + unit, value]);
    throw new LineError(
      this.lineOf(array),
      `x and y cannot be told from a list of ${values.length}. ${A_ROBOT}`,
    );
  }

  private member(object: Node, key: RegExp, counts: (value: Node) => boolean = () => true): Node | undefined {
    const [first, second] = membersOf(object).filter(
      ([name, value]) => key.test(plainKey(name)) && counts(value),
    );
    if (!second) return first?.[1];
    throw new LineError(
      this.lineOf(second[1]),
      `${quoted(first[0])} and ${quoted(second[0])} mean the same. Keep one.`,
    );
  }

  private cell(node: Node): string | number {
    if (node.type === 'string' || node.type === 'number') return node.value as string | number;
    return node.type === 'null' ? '' : this.text.slice(node.offset, node.offset + node.length);
  }
}

export function readJson(text: string): Sheet {
  // Every value but the first follows a comma, and building the tree is what takes time.
  if (countOf(text, ',') > MOST_VALUES) throw tooManyValues();
  try {
    return new JsonReader(text).sheet();
  } catch (error) {
    // The parser recurses, so deep nesting overflows the stack.
    if (error instanceof RangeError) throw new InputError(`the JSON is nested too deeply. ${A_ROBOT}`);
    throw error;
  }
}

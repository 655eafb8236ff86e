import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { InputError } from '../../system/errors.js';
import { isHeader, readHeader, wordsOf } from './columns.js';
import { isNotFinite } from './numbers.js';
import { type Row, type Sheet, unitSize } from './rows.js';
import { MOST_ROBOTS, tooManyRobots } from './start.js';
import { LineError, quoted } from './types.js';
import { LENGTHS_MM } from './units.js';

export const LAYOUT_FORMAT = { format: 'gatherbot-layout', version: 1 } as const;

type Member = readonly [key: string, value: Node];

const LIST_KEY = /^(robots|positions|points|layout)$/;
const POSITION_KEY = /^(position|pos|at|location|start)\b/;
const A_ROBOT = 'Write a robot as [x, y] or {"name": "Ada", "x": 0, "y": 0}.';

const plainKey = (key: string) => wordsOf(key).join(' ');
const membersOf = (node: Node): Member[] =>
  node.type === 'object'
    ? (node.children ?? []).map(({ children = [] }) => [children[0].value, children[1]])
    : [];

class JsonReader {
  private readonly lineStarts: number[];

  constructor(private readonly text: string) {
    this.lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  }

  sheet(): Sheet {
    const root = this.parse();
    this.checkVersion(root);
    const unit = this.member(root, /^units?$/);
    return {
      rows: this.rows(this.member(root, LIST_KEY) ?? root),
      pointIsDecimal: true,
      unitMm: unit && unitSize(String(this.cell(unit)), LENGTHS_MM, this.lineOf(unit)),
      notes: [],
    };
  }

  private parse(): Node {
    const errors: ParseError[] = [];
    const root = parseTree(this.text, errors, { allowTrailingComma: true });
    if (root && errors.length === 0) return root;
    const [{ error, offset, length }] = errors;
    const found = this.text.slice(offset, offset + length);
    const problem = isNotFinite(found)
      ? `${found} is not a finite number. Write one such as 120.5.`
      : `this is not valid JSON: ${plainKey(printParseErrorCode(error))} at ${found ? quoted(found) : 'the end'}.`;
    throw new LineError(this.lineOf({ offset }), problem);
  }

  private checkVersion(root: Node): void {
    const [format, version] = [this.member(root, /^format$/), this.member(root, /^version$/)];
    if (format?.value !== LAYOUT_FORMAT.format || !version || Number(version.value) <= LAYOUT_FORMAT.version)
      return;
    const problem = `this gatherbot reads layouts up to version ${LAYOUT_FORMAT.version}. Update it.`;
    throw new LineError(this.lineOf(version), problem);
  }

  private rows(list: Node): Row[] {
    if ((list.children?.length ?? 0) > MOST_ROBOTS.plane) throw tooManyRobots();
    if (list.type === 'array') return (list.children ?? []).map((item) => this.row(item));
    const members = membersOf(list);
    const isNested = ([, value]: Member) => value.children !== undefined;
    if (members.length === 0 || !members.every(isNested) || isHeader(members.map(([key]) => key))) {
      throw new LineError(
        this.lineOf(list),
        'there is no list of robots. Write {"robots": [[0, 0], [40, 0], [0, 30]]}.',
      );
    }
    return members.map(([name, item]) => this.row(item, name));
  }

  private row(item: Node, name?: string): Row {
    const line = this.lineOf(item);
    const members = item.type === 'array' ? this.pair(item, '') : this.flattened(item);
    const labels = members.map(([key]) => key);
    if (!isHeader(labels)) throw new LineError(line, `this robot has no x and y. ${A_ROBOT}`);
    const cells = members.map(([, value]) => this.cell(value));
    const columns = readHeader(labels, line);
    return {
      line,
      cells: [...cells, name ?? ''],
      columns: { ...columns, name: columns.name ?? cells.length },
    };
  }

  /** An object's members, with those of a nested `position` in its place. */
  private flattened(item: Node): Member[] {
    const members = membersOf(item);
    if (isHeader(members.map(([key]) => key))) return members;
    return members.flatMap(([key, value]): Member[] => {
      if (!POSITION_KEY.test(plainKey(key))) return [[key, value]];
      const unit = plainKey(key).replace(POSITION_KEY, '');
      if (value.type === 'array') return this.pair(value, unit);
      return membersOf(value).map(([inner, node]) => [inner + unit, node]);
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

  private member(object: Node, key: RegExp): Node | undefined {
    const [first, second] = membersOf(object).filter(([name]) => key.test(plainKey(name)));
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

  private lineOf({ offset }: { offset: number }): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }
}

export function readJson(text: string): Sheet {
  if (/^\{"type":"header"/.test(text))
    throw new InputError('this is a trace. Open it with `gatherbot replay`.');
  try {
    return new JsonReader(text).sheet();
  } catch (error) {
    // The parser recurses.
    if (error instanceof RangeError) throw new InputError(`the JSON is nested too deeply. ${A_ROBOT}`);
    throw error;
  }
}

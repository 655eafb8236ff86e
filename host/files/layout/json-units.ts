// A unit that a JSON layout states away from its list of robots, as under "meta".
import type { Node } from 'jsonc-parser';
import { wordsOf } from './columns.js';
import { unitSize } from './rows.js';
import { LineError, quoted } from './types.js';
import { LENGTHS_MM } from './units.js';

/** The words of keys under which a unit can only be that of the file's lengths. A camera's or a speed's is not. */
const GENERAL =
  /^(units?|of|default|lengths?|linear|distances?|positions?|coord(inate)?s?|xy|spatial|system|frame|crs|meta|data|metadata|info|header|settings|config(uration)?|options|properties|attrs|param(eter)?s|layout|world|table|arena|map|scene)$/;

interface Stated {
  readonly path: readonly string[];
  readonly node: Node;
}

function statedIn(node: Node, list: Node, path: readonly string[]): Stated[] {
  if (node.type === 'string')
    return /\bunits?\b/.test(path.flatMap(wordsOf).join(' ')) ? [{ path, node }] : [];
  if (node === list || node.type !== 'object') return [];
  return (node.children ?? []).flatMap(({ children = [] }) =>
    statedIn(children[1], list, [...path, String(children[0].value)]),
  );
}

/** The size of the unit, and a note that says where it was found. Undefined if there is none. */
export function farUnit(root: Node, list: Node, lineOf: (node: Node) => number) {
  const isGeneral = ({ path }: Stated) => path.flatMap(wordsOf).every((word) => GENERAL.test(word));
  const stated = statedIn(root, list, []);
  const [general, others] = [stated.filter(isGeneral), stated.filter((each) => !isGeneral(each))];
  const shown = ({ path }: Stated) => quoted(path.join('.'));
  const sizeOf = ({ node }: Stated) => unitSize(String(node.value), LENGTHS_MM, lineOf(node));
  const [first] = general;
  if (!first) {
    const doubtful = others.find(
      ({ node }) => (LENGTHS_MM.sizes.get(String(node.value).toLowerCase()) ?? 1) !== 1,
    );
    const note =
      doubtful &&
      `Lengths are read in mm, not in the unit of ${shown(doubtful)}. To change that, put "units" beside the robots.`;
    return note === undefined ? undefined : { notes: [note] };
  }
  const rival = general.find((each) => sizeOf(each) !== sizeOf(first));
  if (rival) throw new LineError(lineOf(rival.node), `${shown(first)} and ${shown(rival)} differ. Keep one.`);
  const unitMm = sizeOf(first);
  return {
    unitMm,
    notes: (unitMm ?? 1) === 1 ? [] : [`Lengths are read in ${first.node.value}, as ${shown(first)} says.`],
  };
}

import { InputError } from '../../system/errors.js';
import { refuseUnitIn, type Row, type Sheet } from './rows.js';
import { MOST_ROBOTS, tooManyRobots } from './start.js';
import { LineError } from './types.js';

const SECTION = /^\s*(NODE_COORD|DISPLAY_DATA)_SECTION\b/im;
const COLUMNS = { name: 0, x: { index: 1 }, y: { index: 2 } };

export const isTsplib = (text: string): boolean =>
  /^[ \t]*(NODE_COORD|DISPLAY_DATA|EDGE_WEIGHT)_SECTION\b/im.test(text);

/** A TSPLIB instance: `KEY: value` lines, then a section with a number, x and y for each node. */
export function readTsplib(text: string): Sheet {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const start = lines.findIndex((line) => SECTION.test(line));
  if (start < 0)
    throw new InputError('this instance gives distances alone. Use one with a NODE_COORD_SECTION.');
  const field = (key: string) => {
    const at = lines.findIndex((line) => line.toUpperCase().startsWith(key));
    return { line: at + 1, value: lines[at]?.slice(key.length).replace(/^[\s:]+/, '') };
  };
  const type = field('EDGE_WEIGHT_TYPE');
  if (/GEO|3D/i.test(type.value ?? '')) {
    throw new LineError(type.line, `${type.value} nodes are not in a plane. Use an instance of type EUC_2D.`);
  }
  const comment = field('COMMENT');
  const fix = (unit: string) => `Write ${unit} after each number, or remove the line.`;
  refuseUnitIn(comment.value ?? '', comment.line, fix);

  const rows: Row[] = [];
  for (let at = start + 1; at < lines.length && !/^(EOF|\w+_SECTION)\b/i.test(lines[at]); at++) {
    if (lines[at] === '') continue;
    const cells = lines[at].split(/\s+(?![a-z])/i);
    if (cells.length !== 3) throw new LineError(at + 1, 'a node takes its number, x and y. Check the line.');
    if (rows.push({ line: at + 1, cells, columns: COLUMNS }) > MOST_ROBOTS.plane) throw tooManyRobots();
  }
  const { line, value = rows.length } = field('DIMENSION');
  if (Number(value) !== rows.length) {
    throw new LineError(line, `the dimension is ${value}, but ${rows.length} nodes follow. Correct it.`);
  }
  return { rows, pointIsDecimal: true, notes: [] };
}

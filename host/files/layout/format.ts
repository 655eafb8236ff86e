import { stringify } from 'csv-stringify/sync';
import type { Configuration } from '../../model/types.js';
import { LAYOUT_FORMAT } from './json.js';
import { scaled } from './units.js';

interface Savable {
  readonly robots: Configuration;
  readonly names: readonly string[];
  readonly cellMm: number;
  readonly headingsRad?: readonly number[];
}

/** Puts an apostrophe before a name that a spreadsheet would run as a formula. */
export const inertText = (name: string): string => name.replace(/^(?=[=+\-@＝＋－＠\t\r])/, "'");

/** The text of a file, in millimetres, that `parseLayout` reads back as the same layout. */
export function formatLayout(layout: Savable, format: 'csv' | 'json' = 'csv'): string {
  const { robots, names, cellMm, headingsRad } = layout;
  const records = robots.map(([x, y], robot) => ({
    name: names[robot],
    x: scaled(x, cellMm),
    y: scaled(y, cellMm),
    ...(headingsRad && { headingRad: headingsRad[robot] ?? 0 }),
  }));
  if (format === 'json')
    return `${JSON.stringify({ ...LAYOUT_FORMAT, units: 'mm', robots: records }, null, 2)}\n`;
  return stringify(records, {
    header: true,
    columns: ['name', 'x', 'y', ...(headingsRad ? ['headingRad'] : [])],
    cast: { string: inertText },
    quoted_match: /[;|\t]/,
  });
}

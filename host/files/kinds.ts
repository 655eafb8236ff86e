// Tells what a file is from its text, so that one given in the wrong place is named rather than misread.
import { InputError } from '../system/errors.js';
import type { Cause } from '../system/problem.js';

const NOUNS = {
  key: 'a fleet key',
  config: "a fleet's config",
  layout: 'a layout',
  trace: 'a trace',
  positions: "the table of a run's positions",
  sweep: "the table of a sweep's results",
  stops: 'the record of where robots last stopped',
  report: "the doctor's report",
  result: "a command's JSON output",
  view: "one robot's view",
  svg: 'an SVG picture',
  html: 'a web page',
  xml: 'an XML file',
  yaml: 'a YAML file',
  toml: 'a TOML or INI file',
};

export type Kind = keyof typeof NOUNS;

/** The first that matches the opening of a text holds. A spreadsheet may have changed a table's delimiter. */
const OPENINGS: readonly (readonly [Kind, RegExp])[] = [
  ['key', /^\W*[0-9a-f]{40,200}\W*$/i],
  ['trace', /^\{\s*"type"\s*:\s*"header"|^\{.*"format"\s*:\s*"gatherbot-trace"/],
  ['stops', /^\{\s*"format"\s*:\s*"gatherbot-stops"/],
  ['report', /^\{\s*"format"\s*:\s*"gatherbot-report"/],
  ['layout', /^\{\s*"format"\s*:\s*"gatherbot-layout"|^(name,)?x,y(,headingRad)?\s+.*\d,-?\d/],
  ['positions', /^\W*round\W+timeMs\W+phase\W+robot\W/],
  ['sweep', /^\W*robogram\W+faults\W+demon\W+robots\W/],
  ['svg', /^(<[?!][^>]*>\s*)*<svg\b/],
  ['html', /^<(!doctype html|html)\b/i],
  ['xml', /^<(\?xml|!--|[\w:]+(\s[^>]*)?>\s*<)/],
];
const OPENING_CHARACTERS = 4096;
const CONFIG_KEY = /"(address|drive|board|markerId|robotDiameterMm|maxLinks|\$schema)"\s*:/;
/** The keys at the top of a JSON object that tell its kind, each list as a whole. */
const TOP_KEYS: readonly (readonly [Kind, ...string[]])[] = [
  ['result', 'outcome'],
  ['result', 'out', 'format'],
  ['result', 'examples', 'generated'],
  ['view', 'xs', 'ys', 'counts'],
];

function jsonKind(text: string): Kind | undefined {
  if (!TOP_KEYS.some(([, key]) => text.includes(`"${key}"`))) return undefined;
  try {
    const value = JSON.parse(text) as object;
    return TOP_KEYS.find(([, ...keys]) => keys.every((key) => Object.hasOwn(value, key)))?.[0];
  } catch {
    return undefined;
  }
}

function kindOf(text: string, name: string): Kind | undefined {
  const opening = text.trimStart().slice(0, OPENING_CHARACTERS);
  const known = OPENINGS.find(([, pattern]) => pattern.test(opening))?.[0];
  if (known) return known;
  if (/^(\{|\/[/*])/.test(opening)) {
    if (/^\{\s*"url"\s*:\s*"[^"]*"\s*\}\s*$/.test(opening)) return 'result';
    const isConfig =
      /flash\.config\.json$/.test(name) || (/"robots"\s*:/.test(opening) && CONFIG_KEY.test(opening));
    return jsonKind(text) ?? (isConfig ? 'config' : undefined);
  }
  if (/\.ya?ml$/i.test(name) || /^[\w-]+:[ \t\r]*\n[ \t]*(- )?[\w-]+:\s+[^(\s]/m.test(opening)) return 'yaml';
  if (/\.(toml|ini)$/i.test(name) || /^\[\[?[a-z][\w.]*\]\]?\s+\w+ *=/im.test(opening)) return 'toml';
  return undefined;
}

export const isKind = (text: string, name: string, kind: Kind): boolean => kindOf(text, name) === kind;

interface Wanted {
  /** What the reader expects, such as "a layout". */
  readonly noun: string;
  /** The kinds that are left to the reader. */
  readonly reads?: readonly Kind[];
  /** What to do instead: a sentence, or a cause that each front end words. */
  readonly fix: string | { readonly cause: Cause };
}

/** Refuses a file that is plainly of another kind. Nothing of it is quoted, since it may be a key. */
export function refuseOtherKind(text: string, name: string, { noun, reads = [], fix }: Wanted): void {
  const kind = kindOf(text, name);
  if (!kind || reads.includes(kind)) return;
  const found = `${name} is ${NOUNS[kind]}, not ${noun}.`;
  throw new InputError(typeof fix === 'string' ? `${found} ${fix}` : { text: found, ...fix });
}

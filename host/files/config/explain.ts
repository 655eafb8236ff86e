import type { JSONPath } from 'jsonc-parser';
import type { z } from 'zod';
import { withoutKeys } from '../../system/problem.js';
import type { Problem } from './document.js';
import { configJsonSchema, CONFIG_VERSION } from './schema.js';
import { closest, listed } from './words.js';

type Schema = z.core.JSONSchema.JSONSchema;

const TYPE_NAMES: Record<string, string> = {
  string: 'text in double quotes',
  number: 'a number, without quotes or a unit',
  int: 'a whole number',
  array: 'a list in [ ]',
  tuple: 'a list in [ ]',
  object: 'keys and values in { }',
};

const quoted = (value: unknown) => JSON.stringify(value);

function shown(value: unknown): string {
  if (typeof value === 'object' && value) return Array.isArray(value) ? `a list of ${value.length}` : '{ }';
  return typeof value === 'string' ? quoted(withoutKeys(value).slice(0, 50)) : String(value);
}

function schemaAt(key: JSONPath): Schema {
  const step = (schema: Schema, part: string | number) =>
    (typeof part === 'number' ? schema.items : schema.properties?.[part]) as Schema;
  return key.reduce(step, configJsonSchema());
}

/** Where in the file a key of this name is allowed. */
function homesOf(name: string, schema: Schema, parent = 'the top level'): string[] {
  const properties = Object.entries(((schema.items as Schema | undefined) ?? schema).properties ?? {});
  return properties.flatMap(([key, inner]) =>
    key === name ? [parent] : homesOf(name, inner as Schema, key === 'robots' ? 'a robot' : quoted(key)),
  );
}

function unknownKey(parent: JSONPath, name: string): Problem {
  const allowed = Object.keys(schemaAt(parent).properties ?? {});
  const homes = [...new Set(homesOf(name, schemaAt([])))];
  const meant = closest(name, allowed);
  const key = [...parent, name];
  if (homes.length > 0) return { key, message: `this key does not go here. Move it to ${listed(homes)}.` };
  const fix = meant ? `Did you mean ${quoted(meant)}?` : `Remove it, or use ${listed(allowed)}.`;
  return { key, message: `there is no such key. ${fix}` };
}

function wanted(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return `give ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `give ${listed(issue.values.map(quoted))}`;
    case 'too_small':
      return `give at least ${issue.minimum}`;
    case 'too_big':
      return `give at most ${issue.maximum}`;
    default:
      return issue.message.replace(/\.$/, '');
  }
}

/** Words what the schema rejected: the key, what stands there and what should. */
export function explain(issue: z.core.$ZodIssue): Problem[] {
  const key = issue.path as JSONPath;
  if (issue.code === 'unrecognized_keys') return issue.keys.map((name) => unknownKey(key, name));
  if (key[0] === 'version' && typeof issue.input === 'number' && issue.input > CONFIG_VERSION) {
    return [
      { key, message: `a newer gatherbot wrote this file, in format ${issue.input}. Update gatherbot.` },
    ];
  }
  const found = issue.input === undefined ? 'it is missing' : `found ${shown(issue.input)}`;
  return [{ key, message: `${found}; ${wanted(issue)}.` }];
}

import * as jsonc from 'jsonc-parser';
import type { JSONPath, Node } from 'jsonc-parser';
import { Document } from './document.js';

// jsonc-parser's own `modify` reformats the lines around an edit and moves end-of-line comments to the new
// entry. These edits only insert text, or replace or remove the one value.

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function oneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(', ')}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return `{ ${entries.map(([key, inner]) => `${JSON.stringify(key)}: ${oneLine(inner)}`).join(', ')} }`;
}

const end = (node: Node) => node.offset + node.length;

function indentAt(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/[\r\n]/);
  return /^[ \t]*/.exec(lines.at(-1)!)![0];
}

/** Adds an entry at the end of a list or an object, after any comment on the last one. */
function appended(text: string, parent: Node, entry: string): string {
  const last = parent.children?.at(-1);
  const lastEnd = last ? end(last) : parent.offset + 1;
  const tail = text.slice(lastEnd, end(parent) - 1);
  const hasTrailingComma = jsonc.stripComments(tail).includes(',');
  const comma = last && !hasTrailingComma ? ',' : '';
  const comments = tail.trimEnd();
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const outer = indentAt(text, parent.offset);
  const isOneLine = !/[\r\n]/.test(tail);
  const inner = last ? indentAt(text, last.offset) : outer + (outer || '  ');
  const before = isOneLine && last ? ' ' : newline + inner;
  const after = isOneLine && !last ? newline + outer : tail.slice(comments.length);
  const added = `${comma}${comments}${before}${entry}${hasTrailingComma ? ',' : ''}${after}`;
  return text.slice(0, lastEnd) + added + text.slice(end(parent) - 1);
}

/** Where the comma after an entry is, if it has one. */
function commaAfter(text: string, entry: Node): number | undefined {
  const scanner = jsonc.createScanner(text, true);
  scanner.setPosition(end(entry));
  do scanner.scan();
  while (!',]}'.includes(text[scanner.getTokenOffset()]));
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

/** Takes an entry out of its list or object. One that has lines of its own goes with them, and with its comment. */
function removed(text: string, entry: Node): string {
  const siblings = entry.parent!.children!;
  const previous = siblings[siblings.indexOf(entry) - 1];
  const ownComma = commaAfter(text, entry);
  const comma = ownComma ?? (previous ? commaAfter(text, previous)! : -1);
  const without = (from: number, to: number) =>
    comma >= from && comma < to ? text.slice(from, comma) + text.slice(comma + 1, to) : text.slice(from, to);
  const [before, after] = [without(0, entry.offset), without(end(entry), text.length)];
  const [lineStart, lineEnd] = [/(\r\n?|\n)[ \t]*$/, /^[ \t]*(\/\/.*)?(?=[\r\n])/];
  if (lineStart.test(before) && lineEnd.test(after))
    return before.replace(lineStart, '') + after.replace(lineEnd, '');
  return ownComma ? before + after.replace(/^ +/, '') : before.replace(/ +$/, '') + after;
}

/**
 * The text with `value` at `key`, or with nothing there if that is undefined. An object is merged into one that is
 * there, so its comments stay.
 */
export function withValue(text: string, key: JSONPath, value: unknown): string {
  const { root } = new Document('', text);
  const node = jsonc.findNodeAtLocation(root, key);
  if (value === undefined)
    return node ? removed(text, node.parent!.type === 'property' ? node.parent! : node) : text;
  if (node?.type === 'object' && isRecord(value)) {
    const entries = Object.entries(value);
    return entries.reduce((merged, [name, inner]) => withValue(merged, [...key, name], inner), text);
  }
  if (node) return text.slice(0, node.offset) + oneLine(value) + text.slice(end(node));
  const name = key.at(-1)!;
  const parent = jsonc.findNodeAtLocation(root, key.slice(0, -1));
  if (!parent) return withValue(text, key.slice(0, -1), { [name]: value });
  const label = typeof name === 'string' ? `${JSON.stringify(name)}: ` : '';
  return appended(text, parent, label + oneLine(value));
}

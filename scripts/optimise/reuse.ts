import type { AnyNode, FunctionExpression } from 'acorn';
import type { Scope } from 'eslint';
import { edited, insert, replace, type Edit } from '../../host/boards/compile/edits.js';
import { asNode, contains, isFunction, isLoop, type Script } from '../../host/boards/compile/script.js';

/** The stretch of a function's text in which a variable's value matters. */
interface LiveRange {
  readonly name: string;
  readonly declaration: AnyNode;
  readonly mentions: readonly AnyNode[];
  readonly start: number;
  end: number;
  /** Whether the variable is assigned before it is read, so that an older value does no harm. */
  readonly isSetFirst: boolean;
}

function liveRangesIn(script: Script, scope: Scope.Scope): LiveRange[] {
  const loops = script.nodes.filter((node) => isLoop(node) && contains(asNode(scope.block), node));
  return scope.variables.flatMap(({ name, defs, identifiers, references }) => {
    if (defs.length !== 1 || defs[0].type !== 'Variable' || references.some(({ from }) => from !== scope))
      return [];
    const mentions = [...new Set([...identifiers, ...references.map((use) => use.identifier)])].map(asNode);
    const spans = [...mentions, ...loops.filter((loop) => mentions.some((node) => contains(loop, node)))];
    const start = Math.min(...spans.map((span) => span.start));
    const end = Math.max(...spans.map((span) => span.end));
    const isSetFirst = !!defs[0].node.init && mentions.every((node) => node.start >= mentions[0].start);
    return [{ name, declaration: asNode(defs[0].parent), mentions, start, end, isSetFirst }];
  });
}

function reuseIn(script: Script, scope: Scope.Scope): Edit[] {
  const edits: Edit[] = [];
  const kept: LiveRange[] = [];
  const undeclared = new Set<AnyNode>();
  for (const range of liveRangesIn(script, scope).sort((a, b) => a.start - b.start)) {
    const ended = range.isSetFirst ? kept.find(({ end }) => end <= range.start) : undefined;
    if (ended) {
      ended.end = range.end;
      edits.push(...range.mentions.map((mention) => replace(mention, ended.name)));
      undeclared.add(range.declaration);
    } else kept.push(range);
  }
  // The declarations of renamed variables become assignments, and whatever else they declared is declared at the top.
  const orphans = scope.variables.filter(
    ({ defs }) =>
      defs.some(({ parent }) => parent && undeclared.has(asNode(parent))) &&
      !edits.some((edit) => edit.start === asNode(defs[0].name).start),
  );
  const { body } = asNode(scope.block) as FunctionExpression;
  if (orphans.length > 0) edits.push(insert(body.start + 1, `var ${orphans.map(({ name }) => name)};`));
  return [...edits, ...[...undeclared].map(({ start }) => ({ start, end: start + 'var'.length, text: '' }))];
}

/**
 * Gives a new variable the place of one that is no longer needed. On a board each takes a block, and makes every
 * later name slower to find. For code that was written with let and const: a declaration runs before every use.
 */
export function withVariablesReused(script: Script): string {
  const functions = script.scopes.filter(({ block }) => isFunction(asNode(block)));
  return edited(
    script.code,
    functions.flatMap((scope) => reuseIn(script, scope)),
  );
}

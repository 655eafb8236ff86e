import type { AnyNode, FunctionExpression } from 'acorn';
import type { Scope } from 'eslint';
import { edited, insert, replace, type Edit } from './edits.js';
import { asNode, contains, isFunction, isLoop, type Script } from './script.js';

/** The stretch of a function's text in which a variable's value matters. */
interface Life {
  readonly name: string;
  readonly declaration: AnyNode;
  readonly mentions: readonly AnyNode[];
  readonly start: number;
  end: number;
  /** Whether it begins by being given a value, so that an older one does no harm. */
  readonly isSetFirst: boolean;
}

function livesIn(script: Script, scope: Scope.Scope): Life[] {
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
  const kept: Life[] = [];
  const undeclared = new Set<AnyNode>();
  for (const life of livesIn(script, scope).sort((a, b) => a.start - b.start)) {
    const over = life.isSetFirst ? kept.find(({ end }) => end <= life.start) : undefined;
    if (over) {
      over.end = life.end;
      edits.push(...life.mentions.map((mention) => replace(mention, over.name)));
      undeclared.add(life.declaration);
    } else kept.push(life);
  }
  // Those declarations become assignments, and whatever else they declared is declared at the top.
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

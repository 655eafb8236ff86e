import type { AnyNode, AssignmentExpression } from 'acorn';
import type { Scope } from 'eslint';
import { edited, insert } from './edits.js';
import type { Problem } from './problem.js';
import { asNode, contains, isFunction, isStore, ownerName, type Script } from './script.js';

// Espruino runs a script as it reads it. Nothing is hoisted, so a `var` that has not run yet leaves its name to
// an outer scope, and `x += f()` reads x after the call. Minifiers count on the standard order, so it is
// spelt out in their output.

/** Whether the declaration has always run by the time that `use` does, which is not before the offset `from`. */
function precedes(script: Script, definition: Scope.Definition, use: AnyNode, from: number): boolean {
  if (definition.type !== 'Variable') return true;
  if (from < asNode(definition.name).start) return false;
  let statement = asNode(definition.parent);
  let holder = script.parentOf(statement)!;
  const isLoopHead =
    (holder.type === 'ForStatement' || holder.type === 'ForInStatement') && holder.body !== statement;
  if (isLoopHead) [statement, holder] = [holder, script.parentOf(holder)!];
  const isInList = ['Program', 'BlockStatement', 'SwitchCase'].includes(holder.type);
  return contains(isInList ? holder : statement, use);
}

const usesOf = ({ references }: Scope.Variable): AnyNode[] =>
  references.map(({ identifier }) => asNode(identifier));

function lateVariables(script: Script, scope: Scope.Scope): Scope.Variable[] {
  // No declared function runs until the code around them has named one.
  const named = scope.variables.filter(({ defs }) => defs.some(({ type }) => type === 'FunctionName'));
  const functions = named.flatMap(({ defs }) => defs.map(({ node }) => asNode(node)));
  const isInFunction = (use: AnyNode): boolean => functions.some((fn) => contains(fn, use));
  const mentions = named.flatMap(usesOf).filter((use) => !isInFunction(use));
  const firstMention = Math.min(...mentions.map(({ start }) => start));

  const isDeclaredFor = ({ defs }: Scope.Variable, use: AnyNode): boolean =>
    defs.length === 0 ||
    defs.some((def) => precedes(script, def, use, isInFunction(use) ? firstMention : use.start));
  return scope.variables.filter((variable) => usesOf(variable).some((use) => !isDeclaredFor(variable, use)));
}

function bodyOf(scope: Scope.Scope): AnyNode {
  const block = asNode(scope.block);
  return isFunction(block) && 'body' in block ? (block.body as AnyNode) : block;
}

const isInert = (statement: AnyNode): boolean =>
  isFunction(statement) ||
  (statement.type === 'VariableDeclaration' && statement.declarations.every(({ init }) => !init));

/** Function declarations that follow a statement which could call them. */
function lateFunctions(scope: Scope.Scope): AnyNode[] {
  const body = bodyOf(scope);
  if (body.type !== 'Program' && body.type !== 'BlockStatement') return [];
  const statements: AnyNode[] = body.body;
  const firstToRun = statements.find((statement) => !isInert(statement));
  return scope.variables.flatMap((variable) =>
    variable.defs
      .map((def) => asNode(def.node))
      .filter((fn) => fn.type === 'FunctionDeclaration' && statements.includes(fn))
      .filter((fn) => firstToRun && firstToRun.start < fn.start)
      .filter((fn) => usesOf(variable).some(({ start }) => start < fn.start)),
  );
}

/** Whether evaluating the right of `left += right` may change the left. */
function readsTooLate(script: Script, { operator, left, right }: AssignmentExpression): boolean {
  if (operator === '=') return false;
  const inRight = script.nodes.filter((node) => contains(right, node));
  const calls = inRight.some(
    (node) =>
      node.type === 'NewExpression' ||
      (node.type === 'CallExpression' &&
        !(node.callee.type === 'MemberExpression' && ownerName(script, node.callee) === 'Math')),
  );
  const variable = script.variableOf(left);
  if (!variable) return calls || inRight.some(isStore);
  return variable.references.some(
    (use) =>
      use.isWrite() &&
      (contains(right, asNode(use.identifier)) || (calls && use.from.variableScope !== variable.scope)),
  );
}

function lateReads(script: Script): AssignmentExpression[] {
  return script.nodes
    .filter((node) => node.type === 'AssignmentExpression')
    .filter((node) => readsTooLate(script, node));
}

const hasEffects = (script: Script, outer: AnyNode): boolean =>
  script.nodes.some((node) => contains(outer, node) && (isStore(node) || node.type === 'CallExpression'));

/** The assignments that `spellOutOrder` cannot rewrite, because their left side would then run twice. */
export function unorderedAssignments(script: Script): Problem[] {
  const text = 'A board reads the left side of this assignment last. Put the right side in a variable first.';
  return lateReads(script)
    .filter(({ left }) => hasEffects(script, left))
    .map(({ start }) => ({ offset: start, text }));
}

export function usesBeforeDefinition(script: Script): Problem[] {
  const text = 'A board does not hoist, and this is used before it is defined. Define it earlier.';
  return script.scopes
    .flatMap((scope) => [
      ...lateFunctions(scope),
      ...lateVariables(script, scope).map(({ identifiers }) => asNode(identifiers[0])),
    ])
    .map(({ start }) => ({ offset: start, text }));
}

/** Declares late variables at the top of their function, and turns `x += f()` into `x = x + (f())`. */
export function spellOutOrder(script: Script): string {
  const declarations = script.scopes.flatMap((scope) => {
    const names = lateVariables(script, scope).map(({ name }) => name);
    const body = bodyOf(scope);
    const top = body.type === 'Program' ? 0 : body.start + 1;
    return names.length > 0 ? [insert(top, `var ${names.join(',')};`)] : [];
  });
  const assignments = lateReads(script)
    .filter(({ left }) => !hasEffects(script, left))
    .flatMap(({ left, operator, end }) => {
      const at = script.code.indexOf(operator, left.end);
      const text = `=${script.code.slice(left.start, left.end)}${operator.slice(0, -1)}(`;
      return [{ start: at, end: at + operator.length, text }, insert(end, ')')];
    });
  return edited(script.code, [...declarations, ...assignments]);
}

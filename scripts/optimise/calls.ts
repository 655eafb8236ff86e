import type { AnyNode, CallExpression, FunctionDeclaration } from 'acorn';
import type { Scope } from 'eslint';
import { edited, insert, replace, type Edit } from '../../host/boards/compile/edits.js';
import {
  asNode,
  contains,
  isFunction,
  isInLoop,
  isStore,
  parseScript,
  type Script,
} from '../../host/boards/compile/script.js';

// On a board a call costs time, stack and memory. The minifier inlines only the simplest functions, so this
// pass inlines any that is called from one place and returns at its end.

interface Candidate {
  readonly fn: FunctionDeclaration;
  readonly scope: Scope.Scope;
  readonly call: CallExpression;
  /** The scope around the call. */
  readonly caller: Scope.Scope;
  /** Whether this is the function's only call, so that its declaration can go. */
  readonly isLast: boolean;
}

function candidates(script: Script, shortChars: number): Candidate[] {
  return script.scopes.flatMap((scope) => {
    const fn = asNode(scope.block);
    if (fn.type !== 'FunctionDeclaration' || !fn.id) return [];
    const uses = script.variableOf(fn.id)!.references;
    const calls = uses.flatMap(({ identifier, from: caller }) => {
      const call = script.parentOf(asNode(identifier));
      const isCalled = call?.type === 'CallExpression' && call.callee === asNode(identifier);
      // Inlined outside any function, the body's variables would become globals.
      const isInFunction = isFunction(asNode(caller.variableScope.block));
      const fits = isCalled && isInFunction && call.arguments.length === fn.params.length;
      return fits ? [{ fn, scope, call, caller, isLast: uses.length === 1 }] : [];
    });
    const isWorthIt = uses.length === 1 || fn.body.end - fn.body.start <= shortChars;
    return isWorthIt && calls.length === uses.length ? calls : [];
  });
}

/** Whether the body means the same where the call is. */
function isMovable({ scope, caller }: Candidate, inside: readonly AnyNode[]): boolean {
  const isHidden = ({ identifier: { name }, resolved }: Scope.Reference): boolean => {
    let holder: Scope.Scope | null = caller;
    while (holder && !holder.set.has(name)) holder = holder.upper;
    return holder?.set.get(name) !== (resolved ?? undefined);
  };
  return (
    !scope.through.some(isHidden) &&
    scope.set.get('arguments')!.references.length === 0 &&
    // A function made in the body would keep all the caller's variables alive, and could outlive their values.
    !inside.some((node) => node.type === 'ThisExpression' || isFunction(node))
  );
}

/** The statement around a call, if the call is the first thing that it evaluates. */
function statementOf(script: Script, call: AnyNode): AnyNode | undefined {
  let node = script.parentOf(call)!;
  if (node.type === 'AssignmentExpression' && node.operator === '=' && node.left.type === 'Identifier') {
    node = script.parentOf(node)!;
  } else if (node.type === 'VariableDeclarator') {
    node = script.parentOf(node)!;
    const isAlone = node.type === 'VariableDeclaration' && node.declarations.length === 1;
    return isAlone && script.parentOf(node)!.type === 'BlockStatement' ? node : undefined;
  }
  return node.type === 'ExpressionStatement' || node.type === 'ReturnStatement' ? node : undefined;
}

/** Whether the body may read the argument's own variable, because nothing changes either while it runs. */
function needsNoCopy(
  script: Script,
  candidate: Candidate,
  index: number,
  inside: readonly AnyNode[],
): boolean {
  const { fn, call, caller } = candidate;
  const variable = script.variableOf(call.arguments[index]);
  const writesTo = (name?: Scope.Variable) => name?.references.filter((use) => use.isWrite()) ?? [];
  if (!variable || writesTo(script.variableOf(fn.params[index])).length > 0) return false;
  // The parameter of a catch keeps its name, and would hide the variable.
  if (
    inside.some(
      (node) =>
        node.type === 'TryStatement' &&
        node.handler?.param?.type === 'Identifier' &&
        node.handler.param.name === variable.name,
    )
  )
    return false;
  const mayWrite = (node: AnyNode) => isStore(node) || /Call|New/.test(node.type);
  const inArguments = script.nodes.filter((node) => node !== call && contains(call, node));
  if (inArguments.some(isStore)) return false;
  return (
    writesTo(variable).every((use) => use.from.variableScope === caller.variableScope) ||
    ![...inside, ...inArguments].some(mayWrite)
  );
}

function inline(script: Script, candidate: Candidate, suffix: string): Edit[] {
  const { fn, scope, call } = candidate;
  const inside = script.nodes.filter((node) => contains(fn.body, node));
  const last = fn.body.body.at(-1);
  const result = last?.type === 'ReturnStatement' ? last : undefined;
  if (!isMovable(candidate, inside)) return [];
  if (inside.some((node) => node.type === 'ReturnStatement' && node !== result)) return [];

  const textOf = ({ start, end }: AnyNode) => script.code.slice(start, end);
  const names = new Map(scope.variables.map((variable) => [variable, variable.name + suffix]));
  const copies = fn.params.flatMap((param, i) => {
    const variable = script.variableOf(param)!;
    if (!needsNoCopy(script, candidate, i, inside)) {
      return [`var ${names.get(variable)} = (${textOf(call.arguments[i])});`];
    }
    names.set(variable, textOf(call.arguments[i]));
    return [];
  });
  const renamed = (start: number, end: number): string => {
    const edits = [...names].flatMap(([{ identifiers, references }, text]) =>
      [...new Set([...identifiers, ...references.map(({ identifier }) => identifier)].map(asNode))]
        .filter((name) => start <= name.start && name.end <= end)
        .map((name) => ({ start: name.start - start, end: name.end - start, text })),
    );
    return edited(script.code.slice(start, end), edits);
  };

  const steps = copies.join('') + renamed(fn.body.start + 1, result ? result.start : fn.body.end - 1).trim();
  const value = result?.argument ? renamed(result.argument.start, result.argument.end) : 'void 0';
  const edits = [...(candidate.isLast ? [replace(fn, '')] : []), replace(call, `(${value})`)];
  if (!steps) return edits;
  const statement = statementOf(script, call);
  // A second turn of a loop would find the first one's value in a variable that is declared without one.
  const hasUnset = inside.some((node) => node.type === 'VariableDeclarator' && !node.init);
  if (!statement || (hasUnset && isInLoop(script, call))) return [];
  return [...edits, insert(statement.start, `{${steps};`), insert(statement.end, '}')];
}

/** Inlines each function that is called once, or whose body has at most `shortChars` characters. */
export function withCallsInlined(code: string, shortChars = 0): string {
  for (let count = 0; ;) {
    const script = parseScript(code);
    const edits: Edit[] = [];
    const touched: AnyNode[] = [];
    for (const candidate of candidates(script, shortChars)) {
      // What overlaps an edit of this round waits for the next.
      const places = [candidate.fn, statementOf(script, candidate.call) ?? candidate.call];
      if (places.some((a) => touched.some((b) => a.start <= b.end && b.start <= a.end))) continue;
      const more = inline(script, candidate, `$$${count++}`);
      if (more.length > 0) touched.push(...places);
      edits.push(...more);
    }
    if (edits.length === 0) return code;
    code = edited(code, edits);
  }
}

import type { AnyNode } from 'acorn';
import { type Call, CALLS_BACK, isCall } from './flow.js';
import type { Problem } from './problem.js';
import { functionAround, isFunction, propertyName, type Script } from './script.js';

interface Edge {
  readonly site: AnyNode;
  readonly callee: AnyNode;
}

/** What a function is known by: a variable, or the name of a method called on `this`. */
function nameOf(script: Script, node: AnyNode): unknown {
  return node.type === 'MemberExpression' ? propertyName(node) : script.variableOf(node);
}

function namesOf(script: Script, fn: AnyNode): unknown[] {
  const parent = script.parentOf(fn)!;
  const names = 'id' in fn && fn.id ? [nameOf(script, fn.id)] : [];
  if (parent.type === 'VariableDeclarator') names.push(nameOf(script, parent.id));
  if (parent.type === 'AssignmentExpression') names.push(nameOf(script, parent.left));
  if (parent.type === 'Property' && parent.key.type === 'Identifier') names.push(parent.key.name);
  return names.filter(Boolean);
}

/** The expressions whose values a call runs. */
function runBy({ callee, arguments: args }: Call): AnyNode[] {
  if (callee.type !== 'MemberExpression') return [callee];
  const method = propertyName(callee) ?? '';
  if (method === 'call' || method === 'apply') return [callee.object];
  if (callee.object.type === 'ThisExpression') return [callee];
  return CALLS_BACK.test(method) ? args.slice(0, 1) : [];
}

function callGraph(script: Script): Map<AnyNode, Edge[]> {
  const functions = script.nodes.filter(isFunction).map((fn) => ({ fn, names: namesOf(script, fn) }));
  const graph = new Map<AnyNode, Edge[]>(functions.map(({ fn }) => [fn, []]));
  for (const site of script.nodes) {
    if (!isCall(site)) continue;
    const caller = functionAround(script, site);
    if (!caller) continue;
    for (const value of runBy(site)) {
      if (value.type === 'MemberExpression' && value.object.type !== 'ThisExpression') continue;
      const name = nameOf(script, value);
      const callees = functions.filter(({ fn, names }) => fn === value || names.includes(name));
      graph.get(caller)!.push(...callees.map(({ fn }) => ({ site, callee: fn })));
    }
  }
  return graph;
}

/** Calls that lead back to their own function, as far as names show it. */
export function recursiveCalls(script: Script): Problem[] {
  const graph = callGraph(script);
  const text = "This call is recursive, and a board's stack is too small for that. Use a loop.";
  return [...graph].flatMap(([caller, calls]) =>
    calls
      .filter(({ callee }) => {
        const reached = new Set([callee]);
        for (const fn of reached) for (const call of graph.get(fn)!) reached.add(call.callee);
        return reached.has(caller);
      })
      .map(({ site }) => ({ offset: site.start, text })),
  );
}

import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { functionAround, isFunction, propertyName, type Script } from './script.js';

/** Methods that call their argument before they return. A timer or an event calls it on a fresh stack. */
export const CALLS_BACK = /^(every|filter|find|findIndex|forEach|map|reduce|some|sort)$/;

export type Call = CallExpression | NewExpression;

export const isCall = (node: AnyNode): node is Call =>
  node.type === 'CallExpression' || node.type === 'NewExpression';

/** The functions that an expression's value may be. */
type Flow = (expression: AnyNode) => AnyNode[];

/** Stands for every index of every array. */
const ELEMENT = Symbol();

/**
 * Follows functions through variables, arguments, results and properties. It errs towards too many: properties
 * of one name count as one, and so do all the calls of one function.
 */
export function functionFlow(script: Script): Flow {
  /** The functions that each place may hold. A place is a variable, a property's name, or a function's result. */
  const held = new Map<unknown, Set<AnyNode>>();
  const heldBy = (place: unknown) => [...(held.get(place) ?? [])];
  const placeOf = (node: AnyNode): unknown =>
    node.type === 'MemberExpression'
      ? (propertyName(node) ?? ELEMENT)
      : (script.variableOf(node) ?? (node.type === 'Identifier' && node.name));

  /** `f.call(self, a)` is `f(a)`. */
  function plain({ callee, arguments: args }: Call): [callee: AnyNode, args: AnyNode[]] {
    const method = callee.type === 'MemberExpression' && propertyName(callee);
    if (!method || !/^(call|apply|bind)$/.test(method)) return [callee, args];
    return [callee.object, method === 'apply' ? [] : args.slice(1)];
  }

  const flow: Flow = (node) => {
    if (isFunction(node)) return [node];
    if (isCall(node)) {
      const callees = flow(plain(node)[0]);
      const isBound = node.callee.type === 'MemberExpression' && propertyName(node.callee) === 'bind';
      return isBound ? callees : callees.flatMap(heldBy);
    }
    switch (node.type) {
      case 'ConditionalExpression':
        return [node.consequent, node.alternate].flatMap(flow);
      case 'LogicalExpression':
        return [node.left, node.right].flatMap(flow);
      case 'SequenceExpression':
        return flow(node.expressions.at(-1)!);
      case 'AssignmentExpression':
        return flow(node.right);
      default:
        return heldBy(placeOf(node));
    }
  };

  function storesOf(node: AnyNode): [place: unknown, value?: AnyNode | null][] {
    if (isCall(node)) {
      const [callee, args] = plain(node);
      const params = flow(callee).flatMap((fn) => ('params' in fn ? [...fn.params.entries()] : []));
      return params.map(([i, param]) => [placeOf(param), args[i]]);
    }
    switch (node.type) {
      case 'FunctionDeclaration':
      case 'FunctionExpression':
        return node.id ? [[placeOf(node.id), node]] : [];
      case 'VariableDeclarator':
        return [[placeOf(node.id), node.init]];
      case 'AssignmentExpression':
        return [[placeOf(node.left), node.right]];
      case 'Property':
        return [[node.key.type === 'Identifier' ? node.key.name : ELEMENT, node.value]];
      case 'ArrayExpression':
        return node.elements.map((element) => [ELEMENT, element]);
      case 'ReturnStatement':
        return [[functionAround(script, node), node.argument]];
      default:
        return [];
    }
  }

  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const [place, value] of script.nodes.flatMap(storesOf)) {
      const known = heldBy(place);
      const all = new Set([...known, ...(value ? flow(value) : [])]);
      if (all.size === known.length) continue;
      held.set(place, all);
      isGrowing = true;
    }
  }
  return flow;
}

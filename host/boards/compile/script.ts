import { parse, type AnyNode, type MemberExpression, type Program } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import type { Scope } from 'eslint';
import { analyze } from 'eslint-scope';

/** An ES5 script, with what each of its names refers to. */
export interface Script {
  readonly code: string;
  /** Every statement and expression, children before their parents. */
  readonly nodes: readonly AnyNode[];
  readonly scopes: readonly Scope.Scope[];
  /** The properties that the script defines. One may share its name with a built-in method. */
  readonly ownProperties: ReadonlySet<string | undefined>;
  parentOf(node: AnyNode): AnyNode | undefined;
  /** Undefined for a name that the script does not declare, and for any other kind of node. */
  variableOf(node: AnyNode): Scope.Variable | undefined;
}

/** Throws acorn's SyntaxError, which has the offset in `pos`, for anything but ES5. */
export function parseScript(code: string): Script {
  const program: Program = parse(code, { ecmaVersion: 5, ranges: true });
  const parents = new Map<AnyNode, AnyNode | undefined>();
  fullAncestor(program, (node, _, ancestors) => parents.set(node, ancestors.at(-2)));

  // As a function's body, so that the script's own globals resolve like any other variable.
  const { scopes } = analyze(program, { ecmaVersion: 5, nodejsScope: true });
  const variables = new Map<object, Scope.Variable | undefined>();
  for (const scope of scopes) {
    for (const { identifier, resolved } of scope.references) variables.set(identifier, resolved ?? undefined);
    for (const variable of scope.variables) {
      for (const identifier of variable.identifiers) variables.set(identifier, variable);
    }
  }
  return {
    code,
    nodes: [...parents.keys()],
    scopes,
    ownProperties: new Set([...parents.keys()].map(definedProperty)),
    parentOf: (node) => parents.get(node),
    variableOf: (node) => variables.get(node),
  };
}

/** The scope analysis hands back acorn's own nodes under ESTree's types. */
export const asNode = (node: object): AnyNode => node as AnyNode;

export const isFunction = (node: AnyNode): boolean =>
  node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression';

export function functionAround(script: Script, node: AnyNode): AnyNode | undefined {
  let holder = script.parentOf(node);
  while (holder && !isFunction(holder)) holder = script.parentOf(holder);
  return holder;
}

export const isStore = (node: AnyNode): boolean =>
  node.type === 'AssignmentExpression' || node.type === 'UpdateExpression';

export const isLoop = (node: AnyNode): boolean => /^(For|While|DoWhile)/.test(node.type);

export const isInLoop = (script: Script, inner: AnyNode): boolean =>
  script.nodes.some((node) => isLoop(node) && contains(node, inner));

export const contains = (outer: AnyNode, inner: AnyNode): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** The name in `a.name` or `a['name']`. */
export function propertyName({ computed, property }: MemberExpression): string | undefined {
  if (!computed && property.type === 'Identifier') return property.name;
  return property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined;
}

function definedProperty(node: AnyNode): string | undefined {
  if (node.type === 'Property' && node.key.type === 'Identifier') return node.key.name;
  if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression')
    return propertyName(node.left);
}

/** The built-in that `a` is in `a.name`: a global such as `Math`, or a variable that was declared to be one. */
export function ownerName(script: Script, { object }: MemberExpression): string | undefined {
  const [definition] = script.variableOf(object)?.defs ?? [];
  const value = definition?.type === 'Variable' ? definition.node.init : undefined;
  return globalName(script, value ? asNode(value) : object);
}

/** The name of a global that the script uses but does not declare, such as `Math`. */
export function globalName(script: Script, node: AnyNode): string | undefined {
  return node.type === 'Identifier' && !script.variableOf(node) ? node.name : undefined;
}

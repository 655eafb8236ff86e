// Turns the text of core.js into a term of the syntax in proof/JavaScript.v. It refuses whatever that syntax lacks.
import { parse, type AnyNode, type CallExpression, type Function as FunctionNode } from 'acorn';

const OPERATORS: Partial<Record<string, string>> = {
  '+': 'Plus',
  '-': 'Minus',
  '*': 'Times',
  '/': 'Over',
  '%': 'Remainder',
  '<<': 'ShiftLeft',
  '<': 'Less',
  '<=': 'AtMost',
  '>': 'Greater',
  '>=': 'AtLeast',
  '==': 'Equal',
  '!=': 'Unequal',
};

/** As a variable, each of these would change what other syntax means. */
const RESERVED = ['Math', 'arguments', 'eval', 'undefined', 'NaN', 'Infinity'];

class UnknownSyntax extends Error {
  constructor(readonly node: AnyNode) {
    super(node.type);
  }
}

function refuse(node: AnyNode): never {
  throw new UnknownSyntax(node);
}

const term = (...parts: string[]): string => `(${parts.join(' ')})`;
const list = (items: string[]): string => `[${items.join('; ')}]`;
const isLiteral = (node: AnyNode, value: number): boolean => node.type === 'Literal' && node.value === value;

function name(node: AnyNode): string {
  const isPlain = node.type === 'Identifier' && /^[\w$]+$/.test(node.name) && !RESERVED.includes(node.name);
  return isPlain ? `"${node.name}"` : refuse(node);
}

/** `a.b.c` as that text, and anything else as a text that matches nothing. */
function dotted(node: AnyNode): string {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'MemberExpression' && !node.computed
    ? `${dotted(node.object)}.${dotted(node.property)}`
    : '?';
}

function call(node: CallExpression): string {
  const { callee, arguments: given } = node;
  if (callee.type === 'Identifier') return term('Call', name(callee), list(given.map(expression)));
  if (callee.type !== 'MemberExpression' || callee.computed) return refuse(node);
  const [first, second] = given;
  if (given.length === 2 && isLiteral(first, 0)) {
    if (dotted(callee) === 'Math.max.apply') return term('Greatest', name(second));
    if (dotted(callee) === 'Math.min.apply') return term('Least', name(second));
  }
  const array = name(callee.object);
  switch (`${dotted(callee.property)}/${given.length}`) {
    case 'indexOf/1':
      return term('IndexOf', array, expression(first), '(Literal 0)');
    case 'indexOf/2':
      return term('IndexOf', array, expression(first), expression(second));
    case 'push/1':
      return term('Push', array, expression(first));
    case 'splice/2':
      return isLiteral(second, 1) ? term('Splice', array, expression(first)) : refuse(node);
    default:
      return refuse(node);
  }
}

function expression(node: AnyNode): string {
  switch (node.type) {
    case 'Literal': {
      // Espruino reads a fraction or an octal number in its own way.
      const isWhole = Number.isSafeInteger(node.value) && /^(0|[1-9]\d*(e\d+)?)$/.test(node.raw!);
      return isWhole ? term('Literal', `${node.value as number}`) : refuse(node);
    }
    case 'Identifier':
      return term('Read', name(node));
    case 'AssignmentExpression': {
      const { operator, left, right } = node;
      // In `x -= e` Espruino reads x after e, so e must be a variable.
      if (operator === '-=') return term('Subtract', name(left), name(right));
      if (operator !== '=') return refuse(node);
      return left.type === 'MemberExpression' && left.computed
        ? term('SetItem', name(left.object), expression(left.property), expression(right))
        : term('Assign', name(left), expression(right));
    }
    case 'UpdateExpression':
      return term(
        node.prefix ? 'Prefix' : 'Postfix',
        node.operator === '++' ? 'Plus' : 'Minus',
        name(node.argument),
      );
    case 'UnaryExpression':
      if (node.operator === '-') return term('Negate', expression(node.argument));
      return node.operator === '!' ? term('Not', expression(node.argument)) : refuse(node);
    case 'BinaryExpression':
      return term(
        'Binary',
        OPERATORS[node.operator] ?? refuse(node),
        expression(node.left),
        expression(node.right),
      );
    case 'LogicalExpression':
      return term(node.operator === '&&' ? 'And' : 'Or', expression(node.left), expression(node.right));
    case 'ConditionalExpression':
      return term('Choice', ...[node.test, node.consequent, node.alternate].map(expression));
    case 'SequenceExpression':
      return node.expressions.map(expression).reduceRight((later, first) => term('Comma', first, later));
    case 'ArrayExpression':
      return term('NewArray', list(node.elements.map((item) => expression(item ?? refuse(node)))));
    case 'MemberExpression':
      if (node.computed) return term('Item', expression(node.object), expression(node.property));
      return dotted(node.property) === 'length' ? term('Length', name(node.object)) : refuse(node);
    case 'CallExpression':
      return call(node);
    default:
      return refuse(node);
  }
}

const sequence = (statements: string[]): string =>
  statements.length > 0
    ? statements.reduceRight((later, first) => term('Then', first, `\n${later}`))
    : 'Skip';

function statement(node: AnyNode): string {
  switch (node.type) {
    case 'EmptyStatement':
      return 'Skip';
    case 'BlockStatement':
      return sequence(node.body.map(statement));
    case 'ExpressionStatement':
      return term('Do', expression(node.expression));
    case 'VariableDeclaration':
      return sequence(
        node.declarations.flatMap(({ id, init }) => [
          term('Var', name(id)),
          ...(init ? [term('Do', term('Assign', name(id), expression(init)))] : []),
        ]),
      );
    case 'IfStatement':
      return node.alternate ? refuse(node) : term('If', expression(node.test), statement(node.consequent));
    case 'ForStatement': {
      const { init, test, update, body } = node;
      if (!test || update) return refuse(node);
      const loop = term('While', expression(test), statement(body));
      return init ? sequence([term('Do', expression(init)), loop]) : loop;
    }
    case 'DoWhileStatement':
      return term('DoWhile', statement(node.body), expression(node.test));
    case 'ReturnStatement':
      return term('Return', expression(node.argument ?? refuse(node)));
    default:
      return refuse(node);
  }
}

function distinctNames(nodes: AnyNode[]): string[] {
  const names = nodes.map(name);
  return names.map((one, i) => (names.indexOf(one) === i ? one : refuse(nodes[i])));
}

const functionOf = ({ params, body }: FunctionNode): string =>
  term('Function', list(distinctNames(params)), statement(body));

/** The statements of `var gatherR2 = function () { ... }();`, which must be the whole script. */
function outerBody(code: string): AnyNode[] {
  const program = parse(code, { ecmaVersion: 5 });
  const [only] = program.body;
  if (program.body.length !== 1 || only.type !== 'VariableDeclaration' || only.declarations.length !== 1)
    return refuse(program.body[1] ?? program);
  const [{ id, init }] = only.declarations;
  if (dotted(id) !== 'gatherR2' || init?.type !== 'CallExpression' || init.arguments.length > 0)
    return refuse(only);
  const outer = init.callee;
  const isPlain = outer.type === 'FunctionExpression' && !outer.id && outer.params.length === 0;
  return isPlain && outer.body.body.length > 0 ? outer.body.body : refuse(outer);
}

function script(code: string): string {
  const statements = outerBody(code);
  const last = statements.at(-1)!;
  if (last.type !== 'ReturnStatement' || last.argument?.type !== 'FunctionExpression' || last.argument.id)
    return refuse(last);
  // Espruino does not hoist functions, so they must come first. A later one is refused as a statement.
  const firstOther = statements.findIndex(({ type }) => type !== 'FunctionDeclaration');
  const helpers = statements.slice(0, firstOther) as FunctionNode[];
  const names = distinctNames(helpers.map(({ id }) => id!));
  return term(
    'Script',
    list(helpers.map((helper, i) => `(${names[i]}, ${functionOf(helper)})\n`)),
    sequence(statements.slice(firstOther, -1).map(statement)),
    functionOf(last.argument),
  );
}

/** The script as a Coq term of the type `script`. */
export function coqTermOf(code: string): string {
  try {
    return script(code);
  } catch (error) {
    if (!(error instanceof UnknownSyntax)) throw error;
    const { start, end } = error.node;
    throw new Error(
      `proof/JavaScript.v has no syntax for "${code.slice(start, Math.min(end, start + 60))}", at byte ${start}. ` +
        'Write the source in another way, or add the syntax there, to scripts/proof/syntax.ts and to test/proof.',
      { cause: error },
    );
  }
}

/** What a Coq file needs before such a term. */
export const COQ_HEADER = `From Coq Require Import ZArith String List.
From Gatherbot Require Import JavaScript.
Import ListNotations.
Open Scope string_scope.
Open Scope Z_scope.
`;

/** The text of Core.v. */
export const coreFileOf = (code: string): string =>
  `${COQ_HEADER}Definition core : script := ${coqTermOf(code)}.\n`;

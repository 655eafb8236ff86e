// Finds where a robogram writes a variable that would outlive the activation, were its module not loaded afresh.
import { parse, type AnyNode } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { analyze } from 'eslint-scope';
import { asNode } from '../compile/script.js';

const CHANGES_ITS_OBJECT =
  /^(add|clear|copyWithin|delete|fill|pop|push|reverse|set|shift|sort|splice|unshift)$/;

interface Write {
  readonly name: string;
  readonly offset: number;
}

type Ancestry = readonly AnyNode[];

/** Whether the code here runs only when called later: a function that is called, or passed, on the spot does not. */
function runsLater(path: Ancestry): boolean {
  return path.some((node, depth) => /Function/.test(node.type) && path[depth - 1].type !== 'CallExpression');
}

/** Whether something inside the value of the name at the end of the path is changed. */
function changesInside(path: Ancestry): boolean {
  let depth = path.length - 1;
  const parent = (): AnyNode => path[depth - 1];
  for (
    let above = parent();
    above.type === 'MemberExpression' && above.object === path[depth];
    above = parent()
  )
    depth--;
  const [member, user] = [path[depth], parent()];
  if (member.type !== 'MemberExpression') return false;
  if (user.type === 'AssignmentExpression') return user.left === member;
  if (user.type === 'UnaryExpression') return user.operator === 'delete';
  if (user.type !== 'CallExpression') return user.type === 'UpdateExpression';
  const { property } = member;
  return user.callee === member && property.type === 'Identifier' && CHANGES_ITS_OBJECT.test(property.name);
}

/** The writes to lasting variables, in the order of the code, which may be any JavaScript. */
export function writesToMemory(code: string): Write[] {
  const program = parse(code, { ecmaVersion: 'latest', ranges: true });
  const paths = new Map<AnyNode, Ancestry>();
  fullAncestor(
    program,
    (node, _, ancestors) => node.type === 'Identifier' && paths.set(node, [...ancestors]),
  );
  const { scopes } = analyze(program, { ecmaVersion: 2022, nodejsScope: true });
  const writes = scopes.flatMap(({ references }) =>
    references.flatMap((reference) => {
      const { identifier, resolved } = reference;
      const path = paths.get(asNode(identifier));
      const declared = resolved?.identifiers[0] && paths.get(asNode(resolved.identifiers[0]));
      // A function's own name is declared outside it.
      const home = resolved?.defs[0]?.type === 'FunctionName' ? declared?.slice(0, -2) : declared;
      const isLasting = home ? !runsLater(home) : /^global(This)?$/.test(identifier.name);
      const isWritten = path && isLasting && runsLater(path) && (reference.isWrite() || changesInside(path));
      return isWritten ? [{ name: identifier.name, offset: asNode(identifier).start }] : [];
    }),
  );
  return writes.sort((a, b) => a.offset - b.offset);
}

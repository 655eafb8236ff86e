import type { AnyNode, VariableDeclarator } from 'acorn';
import type { Scope } from 'eslint';
import { edited, replace, type Edit } from '../../host/boards/compile/edits.js';
import {
  asNode,
  isInLoop,
  isStore,
  parseScript,
  propertyName,
  type Script,
} from '../../host/boards/compile/script.js';

// Removes what an inlined call leaves behind: the record that it returned, and second names for the same values.

/** A variable that gets its one value where it is declared. */
interface Constant {
  readonly declarator: VariableDeclarator;
  readonly value: AnyNode;
  readonly variable: Scope.Variable;
  readonly reads: Scope.Reference[];
}

function constants(script: Script): Constant[] {
  return script.nodes.flatMap((declarator) => {
    if (declarator.type !== 'VariableDeclarator' || !declarator.init) return [];
    const variable = script.variableOf(declarator.id)!;
    const reads = variable.references.filter((use) => !use.isWrite());
    // Other scripts may read a global.
    const isLocal = asNode(variable.scope.block).type !== 'Program';
    const isConstant =
      isLocal && variable.defs.length === 1 && reads.length === variable.references.length - 1;
    return isConstant ? [{ declarator, value: declarator.init, variable, reads }] : [];
  });
}

/** A record whose fields are only read becomes a variable for each. */
function splitRecord(script: Script, { declarator, value, variable, reads }: Constant): Edit[] {
  if (value.type !== 'ObjectExpression' || value.properties.length === 0) return [];
  const fields = new Map<string | undefined, string>();
  for (const field of value.properties) {
    if (field.type !== 'Property' || field.kind !== 'init' || field.key.type !== 'Identifier') return [];
    fields.set(field.key.name, script.code.slice(field.value.start, field.value.end));
  }
  const nameOf = (key?: string) => `${variable.name}$$${key}`;
  const edits = [replace(declarator, [...fields].map(([key, text]) => `${nameOf(key)} = (${text})`).join())];
  for (const { identifier } of reads) {
    const member = script.parentOf(asNode(identifier))!;
    if (member.type !== 'MemberExpression' || !fields.has(propertyName(member))) return [];
    const user = script.parentOf(member)!;
    if (isStore(user) || /Call|Unary|ForIn/.test(user.type)) {
      const isArgument = user.type === 'CallExpression' && user.callee !== member;
      if (!isArgument) return [];
    }
    edits.push(replace(member, nameOf(propertyName(member))));
  }
  return edits;
}

/** Makes the readers of a copy read the original, if that no longer changes. The minifier then drops the copy. */
function skipCopy(script: Script, { declarator, value, variable, reads }: Constant): Edit[] {
  const original = script.variableOf(value);
  if (original?.scope !== variable.scope || isInLoop(script, declarator)) return [];
  const isHere = (use: Scope.Reference) => use.from === variable.scope;
  const isSettled = original.references.every(
    (use) => !use.isWrite() || (isHere(use) && asNode(use.identifier).start < declarator.start),
  );
  if (!isSettled || !reads.every(isHere)) return [];
  return reads.map(({ identifier }) => replace(asNode(identifier), original.name));
}

export function withoutCopies(code: string): string {
  for (;;) {
    const script = parseScript(code);
    const edits = constants(script)
      .map((constant) => [...splitRecord(script, constant), ...skipCopy(script, constant)])
      .find((some) => some.length > 0);
    if (!edits) return code;
    code = edited(code, edits);
  }
}

import type { AnyNode } from 'acorn';
import type { Problem } from './problem.js';
import { globalName, isFunction, propertyName, type Script } from './script.js';

/** Espruino matches characters, sets, anchors, `*`, `+`, plain groups and `|` outside a group. The rest never matches. */
function isSupportedRegex(pattern: string, flags: string): boolean {
  const structure = pattern.replace(/\\[^bBcu1-9]/g, 'x').replace(/\[[^\]\\]*\]/g, 'x');
  return /^[gi]*$/.test(flags) && !/[?{\\]|\)[*+]|\([^)]*[|(]/.test(structure);
}

function problemIn(script: Script, node: AnyNode): string | false | undefined {
  switch (node.type) {
    case 'LabeledStatement':
      return 'A board cannot run labels. Use a flag, or return from a function.';
    case 'WithStatement':
      return 'A board cannot run a with statement. Name the object each time.';
    case 'SwitchStatement':
      return (
        node.cases.slice(0, -1).some(({ test }) => !test) &&
        'A board cannot run a case that follows default. Put default last.'
      );
    case 'FunctionDeclaration': {
      const block = script.parentOf(node)!;
      const owner = script.parentOf(block);
      return (
        owner &&
        !isFunction(owner) &&
        'ES5 has no function declarations in blocks. Move it out, or write const f = () => ...'
      );
    }
    case 'AssignmentExpression':
    case 'UpdateExpression': {
      const target = node.type === 'UpdateExpression' ? node.argument : node.left;
      return (
        target.type === 'MemberExpression' &&
        propertyName(target) === 'length' &&
        'A board cannot set the length of an array. Use splice or pop.'
      );
    }
    case 'Literal':
      return (
        node.regex &&
        !isSupportedRegex(node.regex.pattern, node.regex.flags) &&
        `A board cannot match ${node.raw}. It knows only characters, sets, ^, $, *, + and plain groups.`
      );
    case 'CallExpression':
    case 'NewExpression':
      return (
        globalName(script, node.callee) === 'RegExp' &&
        'A board knows little regex syntax, and only a literal can be checked. Write it as /pattern/.'
      );
  }
}

/** Valid ES5 that Espruino rejects or gets wrong. */
export function unsupportedSyntax(script: Script): Problem[] {
  return script.nodes.flatMap((node) => {
    const text = problemIn(script, node);
    return text ? [{ offset: node.start, text }] : [];
  });
}

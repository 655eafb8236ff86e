// Espruino parses as it runs, so its stack grows with the nesting of the text as well as with calls. The bytes
// here were measured on the emulated chip, by reading the stack pointer inside each construct.
import type { AnyNode } from 'acorn';
import { type BoardKind, BOARDS } from '../../files/config/boards.js';
import { adapted } from '../robogram/adapter.js';
import { type Call, CALLS_BACK, functionFlow, isCall } from './flow.js';
import { isFunction, parseScript, propertyName } from './script.js';

/** The stack kept free for the radio's interrupts, which use it too. */
const RESERVE_BYTES = 2500;
/** The firmware's calls on the way to the robogram, and the interpreter's own below the deepest operand. */
const FIRMWARE_BYTES = 1950;
/** The same on the way to a driver's method. */
const BEFORE_DRIVER_BYTES = 3600;
/** What the firmware itself takes to receive a view and to reply. */
const LEAST_BYTES = 3800;

/** The stack that each construct takes while its contents run. */
const NESTING_BYTES: Partial<Record<AnyNode['type'], number>> = {
  BlockStatement: 40,
  IfStatement: 32,
  ForStatement: 176,
  ForInStatement: 176,
  WhileStatement: 104,
  DoWhileStatement: 104,
  TryStatement: 32,
  SwitchStatement: 48,
  VariableDeclaration: 16,
  ReturnStatement: 16,
  AssignmentExpression: 24,
  ConditionalExpression: 24,
  UnaryExpression: 24,
  ArrayExpression: 112,
  ObjectExpression: 176,
};
const PARENTHESES_BYTES = 104;
/** The stack taken while the right side of an operator, or an index, runs. */
const OPERAND_BYTES = 120;
/** The stack between a call and its arguments, or the function's body. */
const CALL_BYTES = 280;
const NATIVE_CALL_BYTES = 344;
/** The further stack between a built-in and the function that it calls. */
const CALLBACK_BYTES = 536;
/** `apply` puts a list, which may be of 64 towers, on the stack. */
const APPLY_BYTES = 256;

/** The most stack that the last call in `code` takes. */
function lastCallBytes(code: string): number {
  const script = parseScript(code);
  const flow = functionFlow(script);
  const children = new Map<AnyNode | undefined, AnyNode[]>();
  for (const node of script.nodes) {
    const parent = script.parentOf(node);
    children.set(parent, [...(children.get(parent) ?? []), node]);
  }
  const depths = new Map<AnyNode, number>();

  function bodyBytes(fn: AnyNode): number {
    if (!depths.has(fn)) {
      // The compiler refuses recursion, so a call that seems to lead back here does not.
      depths.set(fn, 0);
      depths.set(fn, depthOf((fn as { body: AnyNode }).body));
    }
    return depths.get(fn)!;
  }

  function callBytes({ callee, arguments: args }: Call): number {
    const method = (callee.type === 'MemberExpression' && propertyName(callee)) || '';
    const through = (bytes: number, value: AnyNode) => flow(value).map((fn) => bytes + bodyBytes(fn));
    const isOwn = flow(callee).length > 0;
    const callBytes = isOwn ? CALL_BYTES : NATIVE_CALL_BYTES;
    const isIndirect = callee.type === 'MemberExpression' && /^(call|apply)$/.test(method);
    const isLongList = method === 'apply' && args[1]?.type !== 'ArrayExpression';
    const indirectBytes = isIndirect ? CALLBACK_BYTES + (isLongList ? APPLY_BYTES : 0) : 0;
    const callbacks = isIndirect || CALLS_BACK.test(method) ? args : [];
    return Math.max(
      callBytes + Math.max(indirectBytes, ...args.map(depthOf)),
      ...through(CALL_BYTES + indirectBytes, isIndirect ? callee.object : callee),
      ...callbacks.flatMap((callback) => through(CALL_BYTES + indirectBytes + CALLBACK_BYTES, callback)),
    );
  }

  /** Whether an operand is in parentheses of its own, as opposed to those of a call or a statement. */
  function isInParentheses(node: AnyNode): boolean {
    const parent = script.parentOf(node)!;
    const isOperand = parent.type.endsWith('Expression') && !isCall(parent);
    return isOperand && script.code[node.start - 1] === '(' && script.code[node.end] === ')';
  }

  function depthOf(node: AnyNode): number {
    if (isFunction(node)) return 0;
    const isOperator = node.type === 'BinaryExpression' || node.type === 'LogicalExpression';
    const operand = isOperator ? node.right : node.type === 'MemberExpression' && node.property;
    const inner = isCall(node)
      ? [depthOf(node.callee), callBytes(node)]
      : (children.get(node) ?? []).map((child) => depthOf(child) + (child === operand ? OPERAND_BYTES : 0));
    return (
      (NESTING_BYTES[node.type] ?? 0) +
      (isInParentheses(node) ? PARENTHESES_BYTES : 0) +
      Math.max(0, ...inner)
    );
  }

  return callBytes(script.nodes.findLast(isCall)!);
}

/** The most stack that a board uses to answer a view. `source` is a compiled robogram. */
export const estimatedStackBytes = (source: string): number =>
  Math.max(LEAST_BYTES, FIRMWARE_BYTES + lastCallBytes(`${adapted(source)};gatherR2()`));

/** The most stack that a board uses in a call of a driver. `code` is the body of a function that returns it. */
export function estimatedDriverStackBytes(code: string): number {
  const bytesOf = (method: string) => lastCallBytes(`var d=function(){${code}}();d.${method}()`);
  return BEFORE_DRIVER_BYTES + Math.max(...['setup', 'set', 'stop', 'travelMm'].map(bytesOf));
}

function depthWarning(whose: string, neededBytes: number, board: BoardKind): string | undefined {
  const { title, stackBytes } = BOARDS[board];
  if (neededBytes <= stackBytes - RESERVE_BYTES) return undefined;
  return (
    `${whose} nest too deep for ${title}: they may take about ${neededBytes} bytes of ` +
    `stack, and it has ${stackBytes}, of which ${RESERVE_BYTES} should stay free for the radio. Use loops in ` +
    'place of callbacks such as map and forEach, and fewer functions that call functions.'
  );
}

/** What to tell a user who flashes this robogram, if its calls nest too deep for the board. */
export const stackWarning = (source: string, board: BoardKind): string | undefined =>
  depthWarning("The robogram's calls", estimatedStackBytes(source), board);

/** The same for a driver. A robogram never runs within a driver's call, so their depths do not add up. */
export const driverStackWarning = (file: string, code: string, board: BoardKind): string | undefined =>
  depthWarning(`The calls of the driver ${file}`, estimatedDriverStackBytes(code), board);

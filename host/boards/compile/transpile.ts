import { basename } from 'node:path';
import ts from 'typescript';
import { errorAt } from './problem.js';

/**
 * Mistakes that lowering to `var` would hide or misplace: a stray continue, break or return, a const without a
 * value, a name used before its declaration, declared twice or exported twice, and a write to a const.
 */
const HIDDEN_MISTAKES = new Set([1104, 1105, 1107, 1108, 1155, 2448, 2451, 2528, 2588]);

/** Syntax that TypeScript cannot lower to ES5, or only with built-ins that a board lacks. */
function unsupported(node: ts.Node): string | undefined {
  const { AsyncKeyword, AwaitKeyword, AwaitExpression, ImportKeyword } = ts.SyntaxKind;
  if (ts.isBigIntLiteral(node)) return 'BigInt. Use numbers, which are exact up to 2^53.';
  if ([AsyncKeyword, AwaitKeyword, AwaitExpression].includes(node.kind)) {
    return 'async code. Compute the result directly.';
  }
  if (ts.isFunctionLike(node) && 'asteriskToken' in node && node.asteriskToken) {
    return 'generators. Return an array.';
  }
  if (ts.isLabeledStatement(node)) return 'labels. Use a flag, or return from a function.';
  if (ts.isPrivateIdentifier(node)) return '#private members. Use an ordinary property.';
  if (ts.isTaggedTemplateExpression(node)) return 'tagged templates. Call the function.';
  if (ts.isDecorator(node)) return 'decorators. Call the function.';
  if (ts.isMetaProperty(node)) return `${node.getText()}. Remove it.`;
  if (ts.isCallExpression(node) && node.expression.kind === ImportKeyword) {
    return 'import(). Use an import statement.';
  }
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) return 'using. Use const.';
  if (ts.isHeritageClause(node) && /^extends\s+(Array|\w*Error)\b/.test(node.getText())) {
    return 'a class that extends a built-in. Use the built-in itself.';
  }
}

/** TypeScript needs only the language, and would trip over `.TS` or take the kind of module from `.mjs`. */
const plainName = (file: string): string => (/js$/i.test(file) ? 'module.js' : 'module.ts');

function mistakesIn(source: ts.SourceFile): ts.Diagnostic[] {
  const options = { target: ts.ScriptTarget.ESNext, noLib: true, noResolve: true, types: [], checkJs: true };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => source };
  const program = ts.createProgram([source.fileName], options, host);
  return [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source).filter(({ code }) => HIDDEN_MISTAKES.has(code)),
  ];
}

/** `firmware` is ES5, and so is `board`, for a user's code. `host` is JavaScript as Node runs it. */
export type Target = 'firmware' | 'board' | 'host';

/** A cache of each file's first mistake. A robogram is compiled for two targets, and checking is the slow part. */
const mistakes = new Map<string, ts.Diagnostic | undefined>();

function checkModule(text: string, file: string, target: Target): void {
  const source = ts.createSourceFile(plainName(file), text, ts.ScriptTarget.ESNext, true);
  const refuse = (offset: number, why: string): never => {
    throw errorAt({ file, line: source.getLineAndCharacterOfPosition(offset).line + 1 }, why);
  };
  const key = `${source.fileName}\n${text}`;
  if (!mistakes.has(key)) mistakes.set(key, mistakesIn(source)[0]);
  const mistake = mistakes.get(key);
  if (mistake) refuse(mistake.start ?? 0, ts.flattenDiagnosticMessageText(mistake.messageText, ' '));
  const visit = (node: ts.Node): void => {
    const what = unsupported(node);
    if (what) refuse(node.getStart(), `A board cannot run ${what}`);
    node.forEachChild(visit);
  };
  if (target !== 'host') visit(source);
}

/** Espruino's `Math.pow` is inexact from the tenth power on, so `2 ** 31` is worked out here. */
const foldPowers: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const visit = (node: ts.Node): ts.Node =>
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind === ts.SyntaxKind.AsteriskAsteriskToken &&
    ts.isNumericLiteral(node.left) &&
    ts.isNumericLiteral(node.right)
      ? ts.factory.createNumericLiteral(Number(node.left.text) ** Number(node.right.text))
      : ts.visitEachChild(node, visit, context);
  return (source) => ts.visitEachChild(source, visit, context);
};

/** On the host, all that a robogram throws passes through this: a string has no stack to tell its line. */
export const ON_THROW = '__onThrow';

const traceThrows: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const { factory } = context;
  const visit = (node: ts.Node): ts.Node => {
    const visited = ts.visitEachChild(node, visit, context);
    if (!ts.isThrowStatement(visited)) return visited;
    const traced = factory.createCallExpression(factory.createIdentifier(ON_THROW), [], [visited.expression]);
    return factory.updateThrowStatement(visited, ts.setTextRange(traced, visited.expression));
  };
  return (source) => ts.visitEachChild(source, visit, context);
};

/**
 * Rollup takes out a loop that has no effect, though it may be endless. It keeps a `debugger` statement, which the
 * minifier then drops.
 */
const keepLoops: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const { factory } = context;
  const visit = (node: ts.Node): ts.Node => {
    const isBody = (child: ts.Node) => ts.isIterationStatement(node, false) && child === node.statement;
    const marked = (child: ts.Node): ts.Node =>
      isBody(child)
        ? factory.createBlock([factory.createDebuggerStatement(), visit(child) as ts.Statement], true)
        : visit(child);
    return ts.visitEachChild(node, marked, context);
  };
  return (source) => ts.visitEachChild(source, visit, context);
};

interface Transpiled {
  code: string;
  map: string;
}

/** A cache, since the firmwares of the four drives share most of their modules. */
const transpiled = new Map<string, Transpiled>();

/** One module of TypeScript or JavaScript as a module for the target, with a source map. Type errors are let through. */
export function transpile(text: string, file: string, target: Target): Transpiled {
  const key = `${target} ${plainName(file)}\n${text}`;
  if (!transpiled.has(key)) transpiled.set(key, lower(text, file, target));
  return { ...transpiled.get(key)! };
}

function lower(text: string, file: string, target: Target): Transpiled {
  checkModule(text, file, target);
  const isForBoard = target !== 'host';
  const { outputText, sourceMapText } = ts.transpileModule(text, {
    fileName: plainName(file),
    transformers: {
      before: isForBoard ? [foldPowers] : [traceThrows],
      after: target === 'board' ? [keepLoops] : [],
    },
    compilerOptions: {
      target: isForBoard ? ts.ScriptTarget.ES5 : ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      moduleDetection: ts.ModuleDetectionKind.Force,
      importHelpers: isForBoard,
      removeComments: true,
      sourceMap: true,
    },
  });
  const map = JSON.stringify({ ...(JSON.parse(sourceMapText!) as object), sources: [basename(file)] });
  return { code: outputText.replace(/^\/\/# sourceMappingURL=.*$/m, ''), map };
}

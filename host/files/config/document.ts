import * as jsonc from 'jsonc-parser';
import type { JSONPath, Node, ParseError } from 'jsonc-parser';
import { InputError } from '../../system/errors.js';
import { withoutKeys } from '../../system/problem.js';

/** Something to tell the user about one key. */
export interface Problem {
  readonly key: JSONPath;
  readonly message: string;
}

const MAX_PROBLEMS_SHOWN = 10;

const SYNTAX_FIXES: Record<string, string> = {
  CommaExpected: 'a comma is missing before this.',
  ColonExpected: 'a colon is missing after the key.',
  CloseBraceExpected: 'a closing } is missing.',
  CloseBracketExpected: 'a closing ] is missing.',
  PropertyNameExpected: 'a key in double quotes belongs here.',
  ValueExpected: 'a value belongs here.',
  EndOfFileExpected: 'there is more after the closing }. Remove it, or check the brackets above.',
  UnexpectedEndOfComment: 'this comment has no closing */.',
  UnexpectedEndOfString: 'this text has no closing quote.',
  InvalidEscapeCharacter: 'write a backslash as \\\\ or use /.',
  InvalidSymbol:
    'this is not JSON. Put keys and text in straight double quotes ("), and start comments with //.',
};

/** Word processors and web pages leave these for a space. Each is replaced by one space, so offsets do not change. */
const ODD_SPACES = /[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/g;

function keyName(key: JSONPath): string {
  const parts = key.map((part) => (typeof part === 'number' ? `[${part}]` : `.${part}`));
  return parts.join('').replace(/^\./, '');
}

/** JSON with comments and trailing commas, which knows the line of each key. */
export class Document {
  readonly root: Node;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    this.root = this.parse();
    this.refuse(this.repeatedKeys(this.root));
  }

  get value(): unknown {
    return jsonc.getNodeValue(this.root);
  }

  /** The problem as one line that says where it is. A missing key is placed at its parent. */
  describe({ key, message }: Problem): string {
    let node: Node | undefined;
    for (let depth = key.length; !node; depth--)
      node = jsonc.findNodeAtLocation(this.root, key.slice(0, depth));
    return [this.place(node.offset), keyName(key), message].filter(Boolean).join(': ');
  }

  /** Throws if there is any problem. */
  refuse(problems: readonly Problem[]): void {
    const lines = [...new Set(problems.map((problem) => this.describe(problem)))];
    if (lines.length === 0) return;
    const hidden = lines.splice(MAX_PROBLEMS_SHOWN).length;
    throw new InputError([...lines, ...(hidden > 0 ? [`And ${hidden} more.`] : [])].join('\n'));
  }

  private place(offset: number): string {
    return `${this.path}, line ${this.text.slice(0, offset).split(/\r\n?|\n/).length}`;
  }

  private parse(): Node {
    const errors: ParseError[] = [];
    const text = this.text.replace(/"(?:[^"\\\n]|\\.)*"|[^"]+/g, (part) =>
      part.startsWith('"') ? part : part.replace(ODD_SPACES, ' '),
    );
    let root: Node | undefined;
    try {
      root = jsonc.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    } catch {
      throw new InputError(
        `${this.path} is nested too deeply to be a fleet. Check that it is the right file.`,
      );
    }
    if (errors.length > 0) {
      const { error, offset, length } = errors[0];
      const found =
        length > 0 ? `, at ${withoutKeys(text).slice(offset, offset + Math.min(length, 30))}` : '';
      const fix = SYNTAX_FIXES[jsonc.printParseErrorCode(error)] ?? 'this is not valid JSON.';
      throw new InputError(`${this.place(offset)}${found}: ${fix}`);
    }
    if (!root) throw new InputError({ text: `${this.path} is empty.`, cause: 'no-robots' });
    return root;
  }

  /** Finds keys that are given twice, of which a JSON parser would silently keep the last. */
  private repeatedKeys(root: Node): Problem[] {
    const problems: Problem[] = [];
    for (const nodes = [root]; nodes.length > 0;) {
      const node = nodes.pop()!;
      const seen = new Set<unknown>();
      for (const child of node.children ?? []) {
        nodes.push(child);
        if (child.type !== 'property') continue;
        const [name, value] = child.children!;
        if (seen.has(name.value)) {
          const message = `it is given again at ${this.place(name.offset)}. Keep one.`;
          problems.push({ key: jsonc.getNodePath(value), message });
        }
        seen.add(name.value);
      }
    }
    return problems;
  }
}

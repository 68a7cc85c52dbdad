/** Statements of the MATLAB subset: one function or script of assignments and `if` blocks. */
import { ExpressionParser, type Expression } from './parse-expression.js';
import { Scanner } from './scanner.js';
import { ScriptError } from './values.js';

export type Statement = { readonly line: number } & (
  | { readonly kind: 'assign'; readonly target: Expression; readonly value: Expression }
  | { readonly kind: 'call'; readonly call: Expression }
  | { readonly kind: 'if'; readonly branches: readonly Branch[] }
  | { readonly kind: 'return' }
);

/** An `else` has no condition. */
export interface Branch {
  readonly condition?: Expression;
  readonly body: readonly Statement[];
}

export interface Script {
  /** What the function returns; empty for a script. */
  readonly outputs: readonly string[];
  readonly body: readonly Statement[];
}

const CLOSERS = ['end', 'endif', 'endfunction', 'else', 'elseif'];
const REFUSED = ['for', 'parfor', 'while', 'do', 'switch', 'try', 'function', 'global', 'persistent', 'classdef'];

export function parseScript(source: Buffer): Script {
  return new ScriptParser(source).script();
}

class ScriptParser {
  private readonly scanner: Scanner;
  private readonly expressions: ExpressionParser;

  constructor(source: Buffer) {
    this.scanner = new Scanner(source);
    this.expressions = new ExpressionParser(this.scanner);
  }

  script(): Script {
    const { scanner } = this;
    this.skipSeparators();
    const isFunction = this.keyword(['function']) !== undefined;
    const outputs = isFunction ? this.header() : [];
    const body = this.block();
    if (isFunction && this.keyword(['end', 'endfunction'])) this.skipSeparators();
    if (scanner.peek() !== '') scanner.fail(`expected the end of the file, but found ${scanner.describeNext()}`);
    return { outputs, body };
  }

  private header(): string[] {
    const header = this.statement();
    if (header.kind !== 'assign') return [];
    const { target } = header;
    const outputs = target.kind === 'brackets' ? target.rows.flatMap((row) => row.items) : [target];
    return outputs.flatMap((output) => (output.kind === 'name' ? [output.name] : []));
  }

  private block(): Statement[] {
    const body: Statement[] = [];
    for (this.skipSeparators(); this.scanner.peek() !== ''; this.skipSeparators()) {
      const { at } = this.scanner;
      const closer = this.keyword(CLOSERS);
      this.scanner.at = at;
      if (closer) break;
      body.push(this.statement());
    }
    return body;
  }

  private statement(): Statement {
    const { scanner, expressions } = this;
    const { line } = scanner;
    const refused = this.keyword(REFUSED);
    if (refused) scanner.fail(`"${refused}" is outside the MATLAB subset that is read, and could change the case`);
    if (this.keyword(['if'])) return { line, kind: 'if', branches: expressions.nested(false, () => this.branches()) };
    if (this.keyword(['return'])) return { line, kind: 'return' };

    const target = expressions.expression();
    scanner.skipBlanks();
    const value = scanner.take('=') ? expressions.expression() : undefined;
    scanner.skipBlanks();
    if (!['', ';', ',', '\n'].includes(scanner.peek())) {
      scanner.fail(`this statement is outside the MATLAB subset that is read: unexpected ${scanner.describeNext()}`);
    }
    return value ? { line, kind: 'assign', target, value } : { line, kind: 'call', call: target };
  }

  private branches(): Branch[] {
    const opened = this.scanner.line;
    const branches: Branch[] = [];
    for (let word: string | undefined = 'if'; word !== 'end' && word !== 'endif'; word = this.keyword(CLOSERS)) {
      if (!word) throw new ScriptError('the "if" that opens here has no "end": the file seems truncated', opened);
      const condition = word === 'else' ? undefined : this.expressions.expression();
      branches.push({ condition, body: this.block() });
    }
    return branches;
  }

  private keyword(choices: readonly string[]): string | undefined {
    const { at } = this.scanner;
    const name = this.scanner.name();
    if (name && choices.includes(name)) return name;
    this.scanner.at = at;
    return undefined;
  }

  private skipSeparators(): void {
    const { scanner } = this;
    do scanner.skipBlanks();
    while (scanner.take(';') || scanner.take(',') || scanner.take('\n'));
  }
}

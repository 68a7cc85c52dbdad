/** Expressions of the MATLAB subset, by recursive descent with MATLAB's precedence. */
import { MOST_NESTING } from '../limits.js';
import { reportPosition } from '../position.js';
import { PlainRowReader } from './plain-rows.js';
import type { Scanner } from './scanner.js';
import { scalar, ScriptError, type Value } from './values.js';

export type Expression =
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'field'; readonly of: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly of: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'all' }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'range'; readonly bounds: readonly Expression[] }
  | { readonly kind: 'brackets'; readonly cells: boolean; readonly rows: readonly Row[] };

/** A row between brackets, or a run of rows of plain numbers that were read at once. */
export interface Row {
  readonly line: number;
  readonly items: readonly Expression[];
}

/** Loosest first; within a level, a longer operator comes before one that it starts with. */
const LEVELS: readonly (readonly string[])[] = [
  ['||'],
  ['&&'],
  ['|'],
  ['&'],
  ['==', '~=', '!=', '<=', '>=', '<', '>'],
  [':'],
  ['+', '-'],
  ['.*', './', '*', '/'],
];

export class ExpressionParser {
  private readonly scanner: Scanner;
  private readonly plainRows: PlainRowReader;
  private inBrackets: boolean = false;
  private depth: number = 0;

  constructor(scanner: Scanner) {
    this.scanner = scanner;
    this.plainRows = new PlainRowReader(scanner);
  }

  expression(level: number = 0): Expression {
    if (level === LEVELS.length) return this.signed(() => this.power());
    let left = this.expression(level + 1);
    const bounds = [left];
    for (let operator: string | undefined; (operator = this.operator(LEVELS[level]));) {
      const right = this.expression(level + 1);
      if (bounds.push(right) > (operator === ':' ? 3 : 256)) this.scanner.fail(`too many "${operator}" in a row`);
      left = operator === ':' ? { kind: 'range', bounds } : { kind: 'binary', operator, left, right };
    }
    return left;
  }

  /** Runs `parse` one level deeper. */
  nested<T>(inBrackets: boolean, parse: () => T): T {
    if (++this.depth > MOST_NESTING) this.scanner.fail(`nesting is deeper than ${MOST_NESTING} levels`);
    const outer = this.inBrackets;
    this.inBrackets = inBrackets;
    const result = parse();
    this.inBrackets = outer;
    this.depth--;
    return result;
  }

  private operator(choices: readonly string[]): string | undefined {
    const { scanner } = this;
    const { at, line } = scanner;
    const spaced = scanner.skipBlanks();
    const found = choices.find((choice) => scanner.take(choice));
    const doubled = (found === '|' || found === '&') && scanner.peek() === found;
    // Between brackets "1 -2" is two elements, while "1 - 2" and "1-2" are one.
    const sign = this.inBrackets && spaced && (found === '+' || found === '-') && !/\s/.test(scanner.peek());
    if (found && !doubled && !sign) return found;
    scanner.at = at;
    scanner.line = line;
    return undefined;
  }

  private signed(operand: () => Expression): Expression {
    this.scanner.skipBlanks();
    const operator = ['-', '+', '~', '!'].find((choice) => this.scanner.take(choice));
    if (!operator) return operand();
    return { kind: 'unary', operator, operand: this.nested(this.inBrackets, () => this.signed(operand)) };
  }

  private power(): Expression {
    let left = this.postfix();
    for (let operator: string | undefined, count = 0; (operator = this.operator(['.^', '^'])); count++) {
      if (count > MOST_NESTING) this.scanner.fail(`too many "${operator}" in a row`);
      left = { kind: 'binary', operator, left, right: this.signed(() => this.postfix()) };
    }
    return left;
  }

  private postfix(): Expression {
    const { scanner } = this;
    let of = this.primary();
    for (let count = 0; count < MOST_NESTING; count++) {
      if (scanner.take("'") || scanner.take(".'")) {
        of = { kind: 'unary', operator: "'", operand: of };
      } else if (scanner.peek() === '.' && /[A-Za-z]/.test(scanner.peek(1))) {
        scanner.take('.');
        of = { kind: 'field', of, name: scanner.name() ?? '' };
      } else {
        if (!this.inBrackets) scanner.skipBlanks();
        if (!scanner.take('(')) break;
        of = { kind: 'index', of, args: this.nested(false, () => this.args()) };
      }
    }
    return of;
  }

  private args(): Expression[] {
    const { scanner } = this;
    const args: Expression[] = [];
    if (this.operator([')'])) return args;
    do args.push(this.operator([':']) ? { kind: 'all' } : this.expression());
    while (this.operator([',']));
    if (!this.operator([')'])) scanner.fail(`expected ")", but found ${scanner.describeNext()}`);
    return args;
  }

  private primary(): Expression {
    const { scanner } = this;
    const next = scanner.peek();
    if (next === "'" || next === '"') return { kind: 'constant', value: { kind: 'text', text: scanner.quoted() } };
    if (scanner.take('[') || scanner.take('{')) return this.nested(true, () => this.brackets(next));
    if (scanner.take('(')) {
      const inner = this.nested(false, () => this.args());
      return inner.length === 1 ? inner[0] : scanner.fail('expected one value between the parentheses');
    }
    const name = scanner.name();
    if (name) return { kind: 'name', name };
    const number = scanner.number();
    if (Number.isNaN(number)) scanner.fail(`expected a value, but found ${scanner.describeNext()}`);
    return { kind: 'constant', value: scalar(number) };
  }

  private brackets(opening: string): Expression {
    const { scanner } = this;
    const cells = opening === '{';
    const closing = cells ? '}' : ']';
    const opened = scanner.line;
    const texts = cells ? this.plainTexts() : undefined;
    if (texts) return { kind: 'constant', value: { kind: 'cells', rows: [texts] } };
    const rows: Row[] = [];
    for (scanner.skipRowBreaks(); !scanner.take(closing); scanner.skipRowBreaks()) {
      if (scanner.peek() === '') {
        throw new ScriptError(`the "${opening}" that opens here is never closed: the file seems truncated`, opened);
      }
      const { line } = scanner;
      const block = cells ? undefined : this.plainRows.read();
      rows.push({ line, items: block ? [{ kind: 'constant', value: block }] : this.items(closing) });
    }
    return { kind: 'brackets', cells, rows };
  }

  /** The short cut for names: the rest of a cell array, if it holds only quoted texts. Its shape is not kept. */
  private plainTexts(): Value[] | undefined {
    const { scanner } = this;
    const { at, line } = scanner;
    const texts: Value[] = [];
    for (scanner.skipRowBreaks(); scanner.peek() === "'" || scanner.peek() === '"'; scanner.skipRowBreaks()) {
      if (texts.push({ kind: 'text', text: scanner.quoted() }) % 4096 === 0)
        reportPosition(scanner.at, scanner.source.length);
      scanner.skipBlanks();
      scanner.take(',');
    }
    if (scanner.take('}')) return texts;
    scanner.at = at;
    scanner.line = line;
    return undefined;
  }

  private items(closing: string): Expression[] {
    const { scanner } = this;
    const items: Expression[] = [];
    while (!['', ';', '\n', closing].includes(scanner.peek())) {
      items.push(this.expression());
      const spaced = scanner.skipBlanks();
      if (scanner.take(',')) scanner.skipBlanks();
      else if (!spaced && !['', ';', '\n', closing].includes(scanner.peek())) {
        scanner.fail(`expected a blank, "," or ";" after a value, but found ${scanner.describeNext()}`);
      }
    }
    return items;
  }
}

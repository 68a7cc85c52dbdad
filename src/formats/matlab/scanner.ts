/** Reads MATLAB source a token at a time. Blanks matter between brackets, so the parser says when to skip them. */
import { ScriptError } from './values.js';

const [TAB, NEWLINE, SPACE, HASH, PERCENT, PLUS, COMMA, MINUS, DOT, ZERO, NINE, SEMICOLON] = Array.from(
  '\t\n #%+,-.09;',
  (character) => character.charCodeAt(0),
);
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const NAME = /[A-Za-z]\w*/y;
const EXPONENT = /[eEdD][+-]?\d+/y;
const QUOTED: Readonly<Record<string, RegExp>> = { "'": /'((?:[^'\n]|'')*)'/y, '"': /"((?:[^"\n]|"")*)"/y };

export class Scanner {
  at: number = 0;
  line: number = 1;
  readonly source: string;

  /** Lines must end in a bare line feed. */
  constructor(source: string) {
    this.source = source;
  }

  /** The character at the cursor, or '' at the end. */
  peek(ahead: number = 0): string {
    return this.source.charAt(this.at + ahead);
  }

  take(token: string): boolean {
    if (!this.source.startsWith(token, this.at)) return false;
    this.at += token.length;
    if (token === '\n') this.line++;
    return true;
  }

  fail(message: string): never {
    throw new ScriptError(message, this.line);
  }

  /** Names what stands at the cursor, for a message. */
  describeNext(): string {
    if (this.at >= this.source.length) return 'the end of the file';
    if (this.peek() === '\n') return 'the end of the line';
    return JSON.stringify(this.source.slice(this.at, Math.min(this.endOfLine(), this.at + 20)));
  }

  /** Skips blanks, comments and continuations, but not the end of a line. Returns whether there were any. */
  skipBlanks(): boolean {
    const from = this.at;
    for (;;) {
      const code = this.source.charCodeAt(this.at);
      if (code === SPACE || code === TAB) {
        this.at++;
      } else if (code === PERCENT || code === HASH) {
        this.skipComment();
      } else if (code === DOT && this.take('...')) {
        this.at = this.endOfLine();
        this.take('\n');
      } else {
        return this.at > from;
      }
    }
  }

  name(): string | undefined {
    return this.match(NAME)?.[0];
  }

  quoted(): string {
    const quote = this.peek();
    const match = this.match(QUOTED[quote]) ?? this.fail('a quoted text is not closed on its line');
    return match[1].replaceAll(quote + quote, quote);
  }

  /** An unsigned number, or NaN if none stands at the cursor. */
  number(): number {
    const { source } = this;
    const from = this.at;
    let at = from;
    let digits = 0;
    let mantissa = 0;
    let point = -1;
    for (let code = source.charCodeAt(at); ; code = source.charCodeAt(++at)) {
      if (code >= ZERO && code <= NINE) {
        mantissa = mantissa * 10 + (code - ZERO);
        digits++;
      } else if (code === DOT && point < 0 && !(source.charCodeAt(at + 1) === DOT)) {
        point = digits;
      } else {
        break;
      }
    }
    if (digits === 0) return NaN;
    this.at = at;
    if (source.charCodeAt(at) > SEMICOLON && this.match(EXPONENT)) {
      return Number(source.slice(from, this.at).replace(/d/i, 'e'));
    }
    // Both operands are exact, so the one division rounds correctly; it is several times faster than Number().
    if (digits <= 15) return point < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - point];
    return Number(source.slice(from, at));
  }

  /**
   * The short cut that reads the bulk of a case: a row of signed numbers up to ";" or the end of the line. Writes them
   * into `row` and returns their count; or returns 0, with the cursor unmoved, if the row holds anything else.
   */
  plainRow(row: Float64Array): number {
    const { source, at: from } = this;
    for (let count = 0; count < row.length;) {
      let code = source.charCodeAt(this.at);
      if (code === MINUS || code === PLUS) this.at++;
      const value = this.number();
      if (Number.isNaN(value)) break;
      row[count++] = code === MINUS ? -value : value;
      const end = this.at;
      code = source.charCodeAt(end);
      if (code === COMMA) code = source.charCodeAt(++this.at);
      while (code === SPACE || code === TAB) code = source.charCodeAt(++this.at);
      if (code === SEMICOLON || code === NEWLINE) return count;
      if (this.at === end) break;
    }
    this.at = from;
    return 0;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private endOfLine(): number {
    const end = this.source.indexOf('\n', this.at);
    return end < 0 ? this.source.length : end;
  }

  /** A block comment opens and closes on lines that hold nothing else, and may nest. */
  private skipComment(): void {
    const opened = this.line;
    let text =
      this.peek(1) === '{' ? this.source.slice(this.source.lastIndexOf('\n', this.at) + 1, this.endOfLine()) : '';
    for (let depth = 0; ; text = this.source.slice(this.at, this.endOfLine())) {
      if (/^\s*[%#]\{\s*$/.test(text)) depth++;
      else if (/^\s*[%#]\}\s*$/.test(text)) depth--;
      this.at = this.endOfLine();
      if (depth === 0) return;
      if (!this.take('\n')) throw new ScriptError('the block comment that opens here is never closed', opened);
    }
  }
}

/** Reads MATLAB source a token at a time. Blanks matter between brackets, so the parser says when to skip them. */
import { ScriptError } from './values.js';

const [TAB, SPACE, HASH, PERCENT, DOT] = Array.from('\t #%.', (character) => character.charCodeAt(0));
const NAME = /[A-Za-z]\w*/y;
/** The dot of a continuation is no decimal point. */
const NUMBER = /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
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
    return Number(this.match(NUMBER)?.[0].replace(/d/i, 'e'));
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

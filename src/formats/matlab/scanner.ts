/**
 * Reads MATLAB source a token at a time. Blanks matter between brackets, so the parser says when to skip them. The
 * source stays in bytes, since a large case does not fit in one string.
 */
import { decodeBytes } from '../encoding.js';
import { LONGEST_PIECE } from '../limits.js';
import { ScriptError } from './values.js';

const [TAB, LINE_FEED, SPACE, HASH, PERCENT, DOT, SEMICOLON] = Array.from('\t\n #%.;', (character) =>
  character.charCodeAt(0),
);
const NAME = /^[A-Za-z]\w*/;
/** The dot of a continuation is no decimal point. */
const NUMBER = /^(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/;
const LONGEST_TOKEN = 400;

export class Scanner {
  at: number = 0;
  line: number = 1;
  readonly source: Buffer;

  /** Lines must end in a bare line feed. */
  constructor(source: Buffer) {
    this.source = source;
  }

  /** The character at the cursor, or '' at the end. */
  peek(ahead: number = 0): string {
    const at = this.at + ahead;
    return at < this.source.length ? String.fromCharCode(this.source[at]) : '';
  }

  take(token: string): boolean {
    for (let k = 0; k < token.length; k++) if (this.source[this.at + k] !== token.charCodeAt(k)) return false;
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
    return JSON.stringify(decodeBytes(this.source.subarray(this.at, Math.min(this.endOfLine(), this.at + 20))));
  }

  /** Skips blanks, comments and continuations, but not the end of a line. Returns whether there were any. */
  skipBlanks(): boolean {
    const from = this.at;
    for (;;) {
      const code = this.source[this.at];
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

  /** Also skips the semicolons and line ends between the rows of a table. */
  skipRowBreaks(): void {
    for (this.skipBlanks(); ; this.skipBlanks()) {
      const code = this.source[this.at];
      if (code === LINE_FEED) this.line++;
      else if (code !== SEMICOLON) return;
      this.at++;
    }
  }

  name(): string | undefined {
    return this.match(NAME);
  }

  quoted(): string {
    const { source, at } = this;
    const quote = source[at];
    let isPlain = true;
    let end = at + 1;
    for (; source[end] !== quote || source[end + 1] === quote; end++) {
      if (end >= source.length || source[end] === LINE_FEED) this.fail('a quoted text is not closed on its line');
      if (end - at > LONGEST_PIECE) this.fail('a quoted text is longer than the limit of 1 MiB');
      if (source[end] === quote || source[end] > 0x7f) isPlain = false;
      if (source[end] === quote) end++;
    }
    this.at = end + 1;
    if (isPlain) return source.toString('latin1', at + 1, end);
    const mark = String.fromCharCode(quote);
    return decodeBytes(source.subarray(at + 1, end)).replaceAll(mark + mark, mark);
  }

  /** An unsigned number, or NaN if none stands at the cursor. */
  number(): number {
    return Number(this.match(NUMBER)?.replace(/d/i, 'e'));
  }

  private match(pattern: RegExp): string | undefined {
    const token = pattern.exec(this.source.toString('latin1', this.at, this.at + LONGEST_TOKEN))?.[0];
    if (token?.length === LONGEST_TOKEN) this.fail(`a name or number has ${LONGEST_TOKEN} characters or more`);
    this.at += token?.length ?? 0;
    return token;
  }

  /** The line that the cursor is on, or '' if it is too long to mark a block comment. */
  private shortLine(): string {
    const [start, end] = [this.at === 0 ? 0 : this.source.lastIndexOf(LINE_FEED, this.at - 1) + 1, this.endOfLine()];
    return end - start > LONGEST_TOKEN ? '' : this.source.toString('latin1', start, end);
  }

  private endOfLine(): number {
    const end = this.source.indexOf(LINE_FEED, this.at);
    return end < 0 ? this.source.length : end;
  }

  /** A block comment opens and closes on lines that hold nothing else, and may nest. */
  private skipComment(): void {
    const opened = this.line;
    if (this.peek(1) !== '{') {
      this.at = this.endOfLine();
      return;
    }
    for (let depth = 0; ;) {
      const text = this.shortLine();
      if (/^\s*[%#]\{\s*$/.test(text)) depth++;
      else if (/^\s*[%#]\}\s*$/.test(text)) depth--;
      this.at = this.endOfLine();
      if (depth === 0) return;
      if (!this.take('\n')) throw new ScriptError('the block comment that opens here is never closed', opened);
    }
  }
}

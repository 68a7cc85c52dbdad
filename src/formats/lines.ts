/** The lines of a text, decoded a piece at a time, since a large file does not fit in one string. */
import { TearflowError } from '../support/errors.js';
import { decodeBytes } from './encoding.js';
import { LONGEST_PIECE } from './limits.js';

export class LineReader {
  /** The number of the line last returned. */
  line: number = 0;
  private at: number = 0;
  private piece: string[] = [];
  private inPiece: number = 0;

  /** `bytes` are as `plainBytes` gives them. */
  constructor(
    private readonly bytes: Buffer,
    readonly file: string,
  ) {}

  next(): string | undefined {
    if (this.inPiece === this.piece.length && !this.decodePiece()) return undefined;
    this.line++;
    return this.piece[this.inPiece++];
  }

  /** Steps back over the line last returned. */
  unread(): void {
    this.line--;
    this.inPiece--;
  }

  fail(problem: string, line: number = this.line): never {
    throw new TearflowError('INVALID_CASE', problem, { file: this.file, line });
  }

  private decodePiece(): boolean {
    const { bytes, at } = this;
    if (at >= bytes.length) return false;
    const isLast = bytes.length - at <= LONGEST_PIECE;
    const end = isLast ? bytes.length - Number(bytes.at(-1) === 0x0a) : bytes.lastIndexOf(0x0a, at + LONGEST_PIECE);
    if (end < at) this.fail('this line is longer than the limit of 1 MiB', this.line + 1);
    this.piece = decodeBytes(bytes.subarray(at, end)).split('\n');
    this.inPiece = 0;
    this.at = end + 1;
    return true;
  }
}

const FORTRAN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;

/** A decimal number, whose exponent may be marked by a D; else NaN. */
export function parseFortran(text: string): number {
  if (!FORTRAN_NUMBER.test(text)) return NaN;
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/d/i, 'e')) : value;
}

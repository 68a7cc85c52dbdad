/** The variables of a level 5 MAT-file, compressed or not, in either byte order. */
import { constants, inflateSync } from 'node:zlib';
import { messageOf } from '../../support/errors.js';
import { decodeBytes } from '../encoding.js';
import { checkBytes, LONGEST_PIECE, MOST_NESTING, MOST_ROWS } from '../limits.js';
import { createMatrix, ScriptError, type Value } from './values.js';

const HEADER_BYTES = 128;
const Type = { matrix: 14, compressed: 15, utf8: 16 } as const;
const Class = { cell: 1, struct: 2, char: 4, firstNumeric: 6, lastNumeric: 15 } as const;
const COMPLEX_FLAG = 0x800;

type Getter = `get${'Int' | 'Uint'}${8 | 16 | 32}` | `getFloat${32 | 64}` | `getBig${'Int' | 'Uint'}64`;

/** By data type. MATLAB stores an array in the narrowest type that holds its values, whatever its class. */
const NUMBERS: Readonly<Record<number, readonly [width: number, getter: Getter] | undefined>> = {
  1: [1, 'getInt8'],
  2: [1, 'getUint8'],
  3: [2, 'getInt16'],
  4: [2, 'getUint16'],
  5: [4, 'getInt32'],
  6: [4, 'getUint32'],
  7: [4, 'getFloat32'],
  9: [8, 'getFloat64'],
  12: [8, 'getBigInt64'],
  13: [8, 'getBigUint64'],
  17: [2, 'getUint16'],
  18: [4, 'getUint32'],
};

interface Element {
  readonly type: number;
  readonly data: Buffer;
}

export function readMatFile(bytes: Buffer, file: string): Map<string, Value> {
  const order = bytes.toString('latin1', HEADER_BYTES - 2, HEADER_BYTES);
  if (order !== 'IM' && order !== 'MI') damaged('its header gives no byte order');
  return new MatReader(order === 'IM', file).variables(bytes.subarray(HEADER_BYTES));
}

function damaged(how: string): never {
  throw new ScriptError(`the .mat file is damaged or truncated: ${how}`);
}

class MatReader {
  private inflated: number = 0;
  private arrays: number = 0;

  constructor(
    private readonly littleEndian: boolean,
    private readonly file: string,
  ) {}

  variables(bytes: Buffer): Map<string, Value> {
    const variables = new Map<string, Value>();
    for (const stored of this.elements(bytes)) {
      const [element] = stored.type === Type.compressed ? this.elements(this.inflate(stored.data)) : [stored];
      variables.set(...this.array(element, 0));
    }
    return variables;
  }

  private word(bytes: Buffer, at: number): number {
    if (at + 4 > bytes.length) damaged('it ends inside an element');
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  private *elements(bytes: Buffer): Generator<Element, undefined> {
    for (let at = 0; at < bytes.length;) {
      // Up to four bytes of data may share eight bytes with their tag.
      const tag = this.word(bytes, at);
      const isSmall = tag >>> 16 !== 0;
      const [type, size, start] = isSmall
        ? [tag & 0xffff, tag >>> 16, at + 4]
        : [tag, this.word(bytes, at + 4), at + 8];
      if (start + size > bytes.length || (isSmall && size > 4)) damaged('it ends inside an element');
      yield { type, data: bytes.subarray(start, start + size) };
      at = isSmall ? at + 8 : start + (type === Type.compressed ? size : 8 * Math.ceil(size / 8));
    }
  }

  /** The first bytes give the size of the whole, so that too large a one is refused before it is inflated. */
  private inflate(data: Buffer): Buffer {
    const attempt = (...args: Parameters<typeof inflateSync>): Buffer => {
      try {
        return inflateSync(...args);
      } catch (error) {
        return damaged(`a variable does not decompress (${messageOf(error)})`);
      }
    };
    const size = 16 + this.word(attempt(data.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH }), 4);
    checkBytes((this.inflated += size), 'the file decompresses to', this.file);
    return attempt(data, { maxOutputLength: size });
  }

  private array(element: Element | undefined, depth: number): [name: string, value: Value] {
    if (element?.type !== Type.matrix) damaged('an array is missing');
    if (depth > MOST_NESTING) throw new ScriptError(`nesting is deeper than ${MOST_NESTING} levels`);
    if (++this.arrays > MOST_ROWS / 2) throw new ScriptError('the file holds too many arrays');
    if (element.data.length === 0) return ['', createMatrix(0, 0)];
    const parts = this.elements(element.data);
    const next = (): Element => parts.next().value ?? damaged('an array is incomplete');
    const flags = this.word(next().data, 0);
    const kind = flags & 0xff;
    if (kind > Class.lastNumeric) return ['', { kind: 'unsupported data' }];
    const shape = this.numbers(next(), 32);
    const name = next().data.toString('latin1', 0, 64);
    const [rows, columns] = shape;
    if (shape.length < 2 || shape.some((extent) => !Number.isInteger(extent) || extent < 0))
      damaged('an array has no shape');
    const count = rows * columns;

    if (shape.length > 2 || flags & COMPLEX_FLAG) return [name, { kind: 'unsupported data' }];
    if (count === 0) return [name, kind === Class.char ? { kind: 'text', text: '' } : createMatrix(0, 0)];
    if (kind === Class.char) return [name, this.text(next(), rows)];
    if (kind >= Class.firstNumeric) return [name, this.matrix(next(), rows, columns)];
    const member = (): Value => this.array(next(), depth + 1)[1];
    if (kind === Class.cell) {
      const cells: Value[] = [];
      while (cells.length < count) cells.push(member());
      return [name, { kind: 'cells', rows: [cells] }];
    }
    if (kind !== Class.struct || count > 1) return [name, { kind: 'unsupported data' }];
    const width = this.word(next().data, 0);
    const names = next().data;
    const fields = new Map<string, Value>();
    for (let at = 0; at < names.length; at += width) {
      fields.set(names.toString('latin1', at, at + Math.min(width, 64)).split('\0')[0], member());
    }
    return [name, { kind: 'struct', fields }];
  }

  private numbers({ type, data }: Element, most: number): Float64Array {
    const [width, getter] = NUMBERS[type] ?? damaged(`${type} is not a type of number`);
    if (data.length > most * width) damaged('an array has more values than places');
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const values = new Float64Array(Math.floor(data.length / width));
    for (let at = 0; at < values.length; at++) values[at] = Number(view[getter](at * width, this.littleEndian));
    return values;
  }

  private matrix(element: Element, rows: number, columns: number): Value {
    if (element.data.length < rows * columns) damaged('an array has fewer values than places');
    const matrix = createMatrix(rows, columns);
    const values = this.numbers(element, rows * columns);
    if (values.length < rows * columns) damaged('an array has fewer values than places');
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) matrix.data[row * columns + column] = values[column * rows + row];
    }
    return matrix;
  }

  /** Characters are stored down the columns. Several rows come back as cells, one text to a row. */
  private text(element: Element, rows: number): Value {
    if (element.data.length > (rows === 1 ? 1 : 128) * LONGEST_PIECE) return { kind: 'unsupported data' };
    const whole = element.type === Type.utf8 ? decodeBytes(element.data) : undefined;
    const codes = whole === undefined ? this.numbers(element, Infinity) : undefined;
    const length = whole?.length ?? codes?.length ?? 0;
    if (rows > Math.min(length, MOST_ROWS / 2)) damaged('a text has fewer characters than rows');
    const texts = Array.from({ length: rows }, (_, row): Value[] => {
      const characters: string[] = [];
      for (let at = row; at < length && characters.length < LONGEST_PIECE; at += rows) {
        characters.push(whole?.[at] ?? String.fromCharCode(codes?.[at] ?? 0));
      }
      return [{ kind: 'text', text: characters.join('') }];
    });
    return rows === 1 ? texts[0][0] : { kind: 'cells', rows: texts };
  }
}

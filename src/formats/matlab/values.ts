/** The values of the MATLAB subset. */

/** Row-major. `lines`, where known, holds the source line of each row. */
export interface Matrix {
  readonly kind: 'matrix';
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
  readonly lines?: ArrayLike<number>;
  /** The result of a comparison, which indexes as a mask. */
  readonly logical?: boolean;
}

export interface Text {
  readonly kind: 'text';
  readonly text: string;
}

export interface Cells {
  readonly kind: 'cells';
  readonly rows: readonly (readonly Value[])[];
}

export interface Struct {
  readonly kind: 'struct';
  readonly fields: ReadonlyMap<string, Value>;
}

/** What a .mat file may hold beside a case: objects, and sparse, complex or many-dimensional arrays. */
export interface Unsupported {
  readonly kind: 'unsupported data';
}

export type Value = Matrix | Text | Cells | Struct | Unsupported;

/** Thrown inside the interpreter; whoever knows the file, and the line if this does not, reports it. */
export class ScriptError extends Error {
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(message);
    this.line = line;
  }
}

/** Above the branch table of a two-million-bus case. */
const MOST_ELEMENTS = 2 ** 28;

/** In elements: the most that one value may hold, and how many more may be computed in all. */
let allowance = { each: MOST_ELEMENTS, left: Infinity };

/** Ties the memory and time that `work` may use to the length of its script, so that a short one cannot ask for much. */
export function withAllowance<T>(scriptBytes: number, work: () => T): T {
  const outer = allowance;
  allowance = { each: Math.min(2 ** 20 + scriptBytes, MOST_ELEMENTS), left: 2 ** 25 + 200 * scriptBytes };
  try {
    return work();
  } finally {
    allowance = outer;
  }
}

export function spend(elements: number): void {
  if (!(elements <= allowance.each))
    throw new ScriptError(`a value of ${elements} elements is too large for this file`);
  if ((allowance.left -= elements) < 0)
    throw new ScriptError('the script computes more than a case of its size can need');
}

export function createMatrix(rows: number, columns: number): Matrix {
  spend(Math.max(rows * columns, rows, columns));
  return { kind: 'matrix', rows, columns, data: new Float64Array(rows * columns) };
}

export function scalar(value: number): Matrix {
  return { kind: 'matrix', rows: 1, columns: 1, data: Float64Array.of(value) };
}

export function asMatrix(value: Value): Matrix {
  if (value.kind !== 'matrix') throw new ScriptError(`expected numbers, but found ${value.kind}`);
  return value;
}

export function asNumber(value: Value): number {
  const matrix = asMatrix(value);
  if (matrix.data.length !== 1) throw new ScriptError(`expected one number, but found ${shapeOf(matrix)}`);
  return matrix.data[0];
}

export function shapeOf({ rows, columns }: Matrix): string {
  return `a ${rows} by ${columns} matrix`;
}

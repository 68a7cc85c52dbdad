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

export type Value = Matrix | Text | Cells | Struct;

/** Thrown inside the interpreter; whoever knows the file, and the line if this does not, reports it. */
export class ScriptError extends Error {
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(message);
    this.line = line;
  }
}

/** Above the branch table of a two-million-bus case. */
const MOST_ELEMENTS = 2 ** 27;

export function createMatrix(rows: number, columns: number): Matrix {
  if (rows * columns > MOST_ELEMENTS) throw new ScriptError(`a matrix of ${rows} by ${columns} is too large`);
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

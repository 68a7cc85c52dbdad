/** Taking matrices apart and putting them together. Values are never changed in place. */
import { find, transpose } from './arithmetic.js';
import { createMatrix, ScriptError, shapeOf, type Matrix } from './values.js';

/** 0-based places from a subscript or mask; `undefined` stands for ":". */
function places(subscript: Matrix | undefined, extent: number, mayGrow: boolean = false): number[] {
  if (!subscript) return Array.from({ length: extent }, (_, at) => at);
  return Array.from((subscript.logical ? find(subscript) : transpose(subscript)).data, (place) => {
    if (Number.isInteger(place) && place >= 1 && (mayGrow || place <= extent)) return place - 1;
    throw new ScriptError(`the subscript ${place} is not a whole number from 1 to ${extent}`);
  });
}

/** A vector may take one subscript, which then counts along it. */
function rowAndColumn(matrix: Matrix, subscripts: readonly (Matrix | undefined)[]): readonly (Matrix | undefined)[] {
  if (subscripts.length === 2) return subscripts;
  if (subscripts.length === 1 && subscripts[0] && matrix.columns === 1) return [subscripts[0], undefined];
  if (subscripts.length === 1 && subscripts[0] && matrix.rows === 1) return [undefined, subscripts[0]];
  throw new ScriptError(`${shapeOf(matrix)} needs a row and a column subscript`);
}

export function select(matrix: Matrix, subscripts: readonly (Matrix | undefined)[]): Matrix {
  const [down, across] = rowAndColumn(matrix, subscripts);
  return submatrix(matrix, places(down, matrix.rows), places(across, matrix.columns));
}

function submatrix(matrix: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  const result = createMatrix(rows.length, columns.length);
  let at = 0;
  for (const row of rows) for (const column of columns) result.data[at++] = matrix.data[row * matrix.columns + column];
  const { lines, logical } = matrix;
  return { ...result, logical, lines: lines && rows.map((row) => lines[row]) };
}

/** `matrix(subscripts) = value`, growing the matrix with zeros where needed. */
export function replace(matrix: Matrix, subscripts: readonly (Matrix | undefined)[], value: Matrix): Matrix {
  const [down, across] = rowAndColumn(matrix, subscripts);
  const rows = places(down, matrix.rows, true);
  const columns = places(across, matrix.columns, true);
  const isScalar = value.data.length === 1;
  const vectors = Math.min(rows.length, columns.length) === 1 && Math.min(value.rows, value.columns) === 1;
  const fits = value.data.length === rows.length * columns.length && (vectors || value.rows === rows.length);
  if (!isScalar && !fits)
    throw new ScriptError(`${shapeOf(value)} does not fit ${rows.length} by ${columns.length} places`);

  const extent = (all: number[], least: number): number => all.reduce((most, at) => Math.max(most, at + 1), least);
  const result = createMatrix(extent(rows, matrix.rows), extent(columns, matrix.columns));
  paste(result, matrix, 0, 0);
  let at = 0;
  for (const row of rows) {
    for (const column of columns) result.data[row * result.columns + column] = value.data[isScalar ? 0 : at++];
  }
  return { ...result, lines: matrix.lines, logical: matrix.logical && value.logical };
}

/** `matrix(rows, :) = []` or `matrix(:, columns) = []`. */
export function remove(matrix: Matrix, subscripts: readonly (Matrix | undefined)[]): Matrix {
  const [down, across] = rowAndColumn(matrix, subscripts);
  if (!down === !across) throw new ScriptError('only whole rows or whole columns can be deleted');
  const rest = (subscript: Matrix | undefined, extent: number): number[] => {
    const gone = new Set(subscript ? places(subscript, extent) : []);
    return places(undefined, extent).filter((at) => !gone.has(at));
  };
  return submatrix(matrix, rest(down, matrix.rows), rest(across, matrix.columns));
}

function paste(target: Matrix, { rows, columns, data }: Matrix, top: number, left: number): void {
  for (let row = 0; row < rows; row++) {
    target.data.set(data.subarray(row * columns, (row + 1) * columns), (top + row) * target.columns + left);
  }
}

/** The value of `[a b; c d]`. */
export function concatenate(rows: readonly { line: number; items: readonly Matrix[] }[]): Matrix {
  const bands = rows
    .map(({ line, items }) => ({ line, items: items.filter((item) => item.data.length > 0) }))
    .filter(({ items }) => items.length > 0);
  if (bands.length === 1 && bands[0].items.length === 1) return bands[0].items[0];

  const widthOf = (items: readonly Matrix[]): number => items.reduce((width, item) => width + item.columns, 0);
  const height = bands.reduce((total, { items }) => total + items[0].rows, 0);
  const result = createMatrix(height, widthOf(bands[0]?.items ?? []));
  const lines: number[] = [];
  for (const { line, items } of bands) {
    if (widthOf(items) !== result.columns) {
      throw new ScriptError(`this row has ${widthOf(items)} values, but the rows above have ${result.columns}`, line);
    }
    let left = 0;
    for (const item of items) {
      if (item.rows !== items[0].rows) throw new ScriptError('the parts of this row differ in height', line);
      paste(result, item, lines.length, left);
      left += item.columns;
    }
    for (let row = 0; row < items[0].rows; row++) lines.push((items[0].rows > 1 && items[0].lines?.[row]) || line);
  }
  return { ...result, lines, logical: bands.every(({ items }) => items.every((item) => item.logical)) };
}

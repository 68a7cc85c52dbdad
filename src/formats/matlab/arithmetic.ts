/** Operators and functions of the MATLAB subset. All work element by element, on real numbers. */
import {
  asMatrix,
  asNumber,
  createMatrix,
  scalar,
  ScriptError,
  shapeOf,
  spend,
  type Matrix,
  type Value,
} from './values.js';

type Pair = (a: number, b: number) => number | boolean;

const OPERATORS: ReadonlyMap<string, Pair> = new Map<string, Pair>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['.*', (a, b) => a * b],
  ['./', (a, b) => a / b],
  ['.^', (a, b) => real('^', a + b, a ** b)],
  ['==', (a, b) => a === b],
  ['~=', (a, b) => a !== b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['&', (a, b) => a !== 0 && b !== 0],
  ['|', (a, b) => a !== 0 || b !== 0],
]);

function real(name: string, argument: number, result: number): number {
  if (Number.isNaN(result) && !Number.isNaN(argument)) throw new ScriptError(`"${name}" has no real result here`);
  return result;
}

function map(matrix: Matrix, apply: (value: number) => number | boolean): Matrix {
  spend(matrix.data.length);
  const data = matrix.data.map((value) => Number(apply(value)));
  return { ...matrix, data, logical: typeof apply(1) === 'boolean' };
}

export function applyUnary(operator: string, operand: Matrix): Matrix {
  if (operator === "'") return transpose(operand);
  if (operator === '+' || operator === '-') return map(operand, (value) => (operator === '-' ? -value : value));
  return map(operand, (value) => value === 0);
}

export function applyBinary(operator: string, left: Matrix, right: Matrix): Matrix {
  const leftIsScalar = left.data.length === 1;
  const rightIsScalar = right.data.length === 1;
  const elementwise =
    (operator === '*' && (leftIsScalar || rightIsScalar)) ||
    (operator === '/' && rightIsScalar) ||
    (operator === '^' && leftIsScalar && rightIsScalar);
  const apply = OPERATORS.get(elementwise ? `.${operator}` : operator);
  if (!apply) throw new ScriptError(`"${operator}" on matrices is outside the MATLAB subset that is read`);
  if (!leftIsScalar && !rightIsScalar && (left.rows !== right.rows || left.columns !== right.columns)) {
    throw new ScriptError(`"${operator}" cannot combine ${shapeOf(left)} with ${shapeOf(right)}`);
  }
  const shape = leftIsScalar ? right : left;
  spend(shape.data.length);
  const data = shape.data.map((_, at) =>
    Number(apply(left.data[leftIsScalar ? 0 : at], right.data[rightIsScalar ? 0 : at])),
  );
  return { ...shape, data, logical: typeof apply(1, 1) === 'boolean' };
}

export function transpose({ rows, columns, data, logical }: Matrix): Matrix {
  const result = createMatrix(columns, rows);
  data.forEach((value, at) => (result.data[(at % columns) * rows + Math.floor(at / columns)] = value));
  return { ...result, logical };
}

export function rangeOf(first: number, step: number, last: number): Matrix {
  const count = step === 0 ? 0 : Math.max(0, Math.floor((last - first) / step + 1e-10) + 1) || 0;
  const result = createMatrix(1, count);
  for (let at = 0; at < count; at++) result.data[at] = first + at * step;
  return result;
}

/** The 1-based places, counted down the columns, of the elements that are not zero. */
export function find(matrix: Matrix): Matrix {
  const { data } = transpose(matrix);
  const places = data.map((value, at) => (value === 0 ? 0 : at + 1)).filter((place) => place > 0);
  const [rows, columns] = matrix.rows === 1 ? [1, places.length] : [places.length, 1];
  return { kind: 'matrix', rows, columns, data: places };
}

export type Builtin = (...args: Value[]) => Value;

function constantMatrix(value: number): Builtin {
  return (rows, columns) => {
    const sizes = [asNumber(rows), asNumber(columns)];
    if (!sizes.every((size) => Number.isInteger(size) && size >= 0)) throw new ScriptError('a size must be whole');
    const result = createMatrix(sizes[0], sizes[1]);
    result.data.fill(value);
    return result;
  };
}

const MATH = [
  'sqrt',
  'abs',
  'exp',
  'log',
  'log10',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'floor',
  'ceil',
] as const;
const CONSTANTS = { pi: Math.PI, Inf: Infinity, inf: Infinity, NaN, nan: NaN, eps: Number.EPSILON };

/** Each takes exactly as many arguments as it declares. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ...Object.entries(CONSTANTS).map(([name, value]): [string, Builtin] => [name, () => scalar(value)]),
  ...MATH.map((name): [string, Builtin] => [name, (x) => map(asMatrix(x), (v) => real(name, v, Math[name](v)))]),
  ['true', () => ({ ...scalar(1), logical: true })],
  ['false', () => ({ ...scalar(0), logical: true })],
  ['isinf', (x) => map(asMatrix(x), (value) => Math.abs(value) === Infinity)],
  ['isnan', (x) => map(asMatrix(x), Number.isNaN)],
  ['find', (x) => find(asMatrix(x))],
  ['size', (x, dimension) => scalar([asMatrix(x).rows, asMatrix(x).columns][asNumber(dimension) - 1] ?? 1)],
  ['zeros', constantMatrix(0)],
  ['ones', constantMatrix(1)],
]);

/** Reads rows of plain numbers from a window of text. ../plain-rows.ts fills the window and takes the rows. */

/** The number that the window holds from `from` to `to`, for one that a single exact operation cannot give. */
declare function parseNumber(from: i32, to: i32): f64;

/** In bytes. A zero follows the text in the window. */
export const windowLength: i32 = 32768;
/** Each number and each row takes at least two characters, so these cannot overflow. */
export const text: usize = 1024;
export const values: usize = text + windowLength + 8;
export const lines: usize = values + 4 * windowLength + 8;

/** What the last call read, and where in the window and on which line its last row ended. */
export let columns: i32 = 0;
export let end: i32 = 0;
export let endLine: i32 = 0;

const TAB = 9;
const NEWLINE = 10;
const SPACE = 32;
const PERCENT = 37;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const SEMICOLON = 59;
const LOWER_E = 101;
/** The three letters "Inf", as they are loaded at once. */
const INF = 0x666e49;

let at: i32 = 0;

function peek(): i32 {
  return load<u8>(text + at);
}

function isDigit(code: i32): bool {
  return u32(code - ZERO) < 10;
}

function takeSign(): f64 {
  const code = peek();
  if (code === MINUS || code === PLUS) at++;
  return code === MINUS ? -1 : 1;
}

/** A signed number, or NaN. */
function number(): f64 {
  const from = at;
  const sign = takeSign();
  if ((load<u32>(text + at) & 0xffffff) === INF) {
    at += 3;
    return sign * Infinity;
  }
  let mantissa: f64 = 0;
  let digits = 0;
  let exponent: f64 = 0;
  for (; isDigit(peek()); at++, digits++) mantissa = mantissa * 10 + (peek() - ZERO);
  if (peek() === DOT)
    for (at++; isDigit(peek()); at++, digits++, exponent--) mantissa = mantissa * 10 + (peek() - ZERO);
  if (digits === 0) return NaN;
  if ((peek() | 32) === LOWER_E) {
    at++;
    const direction = takeSign();
    if (!isDigit(peek())) return NaN;
    let written: f64 = 0;
    for (; isDigit(peek()); at++) written = written * 10 + (peek() - ZERO);
    exponent += direction * written;
  }
  // Within these bounds both operands are exact, so the one operation rounds correctly.
  if (mantissa >= 9e15 || abs(exponent) > 22) return parseNumber(from, at);
  let power: f64 = 1;
  for (let k = i32(abs(exponent)); k > 0; k--) power *= 10;
  return sign * (exponent < 0 ? mantissa / power : mantissa * power);
}

/** Reads a row up to its ";", comment or line end into values[first ..]. Returns its length, or 0 if it holds anything else. */
function row(first: i32): i32 {
  for (let count = 1; peek() !== 0; count++) {
    const value = number();
    if (isNaN(value)) return 0;
    store<f64>(values + ((first + count - 1) << 3), value);
    const after = at;
    if (peek() === COMMA) at++;
    while (peek() === SPACE || peek() === TAB) at++;
    if (peek() === SEMICOLON || peek() === NEWLINE || peek() === PERCENT) return count;
    if (at === after) break;
  }
  return 0;
}

/** Reads rows of `width` numbers, or of the first row's width if that is 0, for as long as they follow. */
export function readRows(from: i32, line: i32, width: i32): i32 {
  at = from;
  let rows = 0;
  for (; ; rows++) {
    const count = row(rows * width);
    if (count === 0 || (width > 0 && count !== width)) break;
    store<i32>(lines + (rows << 2), line);
    columns = width = count;
    end = at;
    endLine = line;
    for (; peek() === SEMICOLON || peek() === NEWLINE || peek() === SPACE || peek() === TAB; at++) {
      if (peek() === NEWLINE) line++;
    }
  }
  return rows;
}

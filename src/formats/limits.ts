/** What a reader refuses, so that no file can exhaust the machine. All lie well above a case of two million buses. */
import { TearflowError, type Place } from '../support/errors.js';
import { counted } from '../support/text.js';

/** Of a file, and of all that a .mat file decompresses to. */
export const MOST_BYTES = 2 ** 31 - 1;
export const MOST_BUSES = 10_000_000;
/** Of each other table. */
export const MOST_ROWS = 30_000_000;
export const MOST_NESTING = 64;
/** Of a line of RAW or CDF, a quoted text, or a row of JSON. */
export const LONGEST_PIECE = 2 ** 20;

export function checkBytes(size: number, what: string, file: string): void {
  if (size <= MOST_BYTES) return;
  throw new TearflowError('TOO_LARGE', `${what} ${counted(size, 'byte')}; the limit is 2 GiB`, { file });
}

export function checkRows(table: string, count: number, place: Place): void {
  const most = table === 'buses' ? MOST_BUSES : MOST_ROWS;
  if (count <= most) return;
  throw new TearflowError('TOO_LARGE', `the table of ${table} is over the limit of ${counted(most, 'row')}`, place);
}

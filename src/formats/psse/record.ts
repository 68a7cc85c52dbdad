/** One PSS/E record, whether from RAW or RAWX. Fields go by their RAWX names. */
import { TearflowError } from '../../support/errors.js';
import { parseFortran } from '../lines.js';

/** Where each field stands among a record's values. */
export type Layout = ReadonlyMap<string, number>;

export class PsseRecord {
  /** `lineOf` gives the line of a value, in a record of several lines. */
  constructor(
    private readonly layout: Layout,
    private readonly values: readonly unknown[],
    private readonly file: string,
    readonly line: number,
    private readonly lineOf?: (at: number) => number,
  ) {}

  text(field: string): string {
    const value = this.values[this.layout.get(field) ?? -1];
    return typeof value === 'string' ? value.trim() : typeof value === 'number' ? String(value) : '';
  }

  /** A field without a `fallback` may not be omitted. */
  number(field: string, fallback?: number): number {
    const value = this.values[this.layout.get(field) ?? -1] ?? '';
    if (value === '') return fallback ?? this.fail(`${field.toUpperCase()} is missing, and has no default`, field);
    const number = typeof value === 'string' ? parseFortran(value.trim()) : value;
    if (typeof number === 'number' && Number.isFinite(number)) return number;
    return this.fail(`${field.toUpperCase()} must be a number, not ${JSON.stringify(value).slice(0, 40)}`, field);
  }

  /** A whole number from `least` to `most`; 1 if omitted, as every status and unit code is. */
  code(field: string, least: number, most: number): number {
    const value = this.number(field, 1);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    return this.fail(`${field.toUpperCase()} is ${value}; it must be from ${least} to ${most}`, field);
  }

  positive(field: string, fallback?: number): number {
    const value = this.number(field, fallback);
    return value > 0 ? value : this.fail(`${field.toUpperCase()} is ${value}; it must be above 0`, field);
  }

  /** A minus sign on a bus number only marks the metered end. */
  busNumber(field: string, fallback?: number): number {
    return Math.abs(this.number(field, fallback));
  }

  fail(problem: string, field: string = ''): never {
    const line = this.lineOf?.(this.layout.get(field) ?? 0) ?? this.line;
    throw new TearflowError('INVALID_CASE', problem, { file: this.file, line });
  }
}

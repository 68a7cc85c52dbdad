/** Checks for options at the door. Each passes `undefined`, which stands for the default. */
import { TearflowError } from './errors.js';

function refuse(name: string, expected: string, value: unknown): never {
  const shown = typeof value === 'string' ? `"${value}"` : String(value);
  throw new TearflowError('INVALID_OPTION', `${name} must be ${expected}, not ${shown}`);
}

export function checkInteger(name: string, value: number | undefined, least: number, most?: number): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least && value <= (most ?? Infinity))) return;
  refuse(name, `a whole number ${most === undefined ? `of at least ${least}` : `from ${least} to ${most}`}`, value);
}

export function checkPositive(name: string, value: number | undefined): void {
  if (value !== undefined && !(Number.isFinite(value) && value > 0)) refuse(name, 'a number above 0', value);
}

export function checkNotNegative(name: string, value: number | undefined): void {
  if (value !== undefined && !(Number.isFinite(value) && value >= 0)) refuse(name, 'a number of at least 0', value);
}

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value !== undefined && !choices.includes(value)) refuse(name, `one of ${choices.join(', ')}`, value);
}

/** A misspelt option would otherwise change the answer in silence. */
export function checkNames(options: object, known: readonly string[]): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    throw new TearflowError('INVALID_OPTION', `unknown option "${name}"; the options here are ${known.join(', ')}`);
  }
}

/** A check for each option of a call. */
export type Checks<Options> = { readonly [Name in keyof Options]-?: (name: string, value: Options[Name]) => void };

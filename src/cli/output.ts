/** Where a command's results go: standard output, standard error, and the file named by --out. */
import { once } from 'node:events';
import { statSync, type Stats } from 'node:fs';
import { dirname, extname } from 'node:path';
import { batched, writeWhole } from '../formats/files.js';
import { jsonPieces } from '../report/json.js';
import { printable } from '../report/text.js';
import { TearflowError } from '../support/errors.js';
import { clearProgress } from './progress.js';

export const Exit = { done: 0, unsolved: 1, badInput: 2, internal: 3 } as const;

export interface OutputFlags {
  readonly json?: boolean;
  readonly out?: string;
}

/** How a command's result is written, by the extension of the file. */
export type Writers<Result> = Readonly<Record<string, (file: string, result: Result) => Promise<void>>>;

export function writeJson(file: string, document: object): Promise<void> {
  return writeWhole(file, jsonPieces(document));
}

export async function writeCsv(file: string, columns: readonly string[], rows: Iterable<object>): Promise<void> {
  const { csvPieces } = await import('../report/csv.js');
  return writeWhole(file, csvPieces(columns, rows));
}

/** Refuses a bad --out before the work is done, and returns what will write it afterwards. */
export function planOutput<Result>(
  { out }: OutputFlags,
  writers: Writers<Result>,
  inputs: readonly (string | undefined)[],
): (result: Result) => Promise<void> {
  if (out === undefined) return () => Promise.resolve();
  const refuse = (problem: string): never => {
    throw new TearflowError('CANNOT_WRITE', problem, { file: out });
  };
  const write = writers[extname(out).toLowerCase()] ?? refuse(`--out must end in ${Object.keys(writers).join(' or ')}`);
  if (!statOf(dirname(out))?.isDirectory()) refuse('cannot be written: no such folder');
  const target = statOf(out);
  if (target?.isDirectory()) refuse('cannot be written: it is a folder');
  for (const input of inputs.map((file) => (file === undefined ? file : statOf(file)))) {
    if (target && input?.ino === target.ino && input.dev === target.dev) refuse('--out would overwrite an input');
  }
  return (result) => write(out, result);
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function warn(warnings: readonly string[]): void {
  clearProgress();
  for (const warning of warnings) process.stderr.write(printable(`warning: ${warning}\n`));
}

/** The document with --json, else the text. */
export async function print({ json }: OutputFlags, document: object, text: () => string): Promise<void> {
  clearProgress();
  for (const piece of json ? batched(jsonPieces(document)) : [printable(text())]) {
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
}

/** Where a command's results go: standard output, standard error, and the file named by --out. */
import { once } from 'node:events';
import { statSync, type Stats } from 'node:fs';
import { dirname, extname } from 'node:path';
import { batched, discardDrafts, writeWhole } from '../formats/files.js';
import type { Network } from '../network/network.js';
import type { Page } from '../report/html/page.js';
import type * as Pages from '../report/html/pages.js';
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
export type Writers<Result, Case = void> = Readonly<
  Record<string, (file: string, result: Result, network: Case) => Promise<void>>
>;

export function writeJson(file: string, document: object): Promise<void> {
  return writeWhole(file, jsonPieces(document));
}

export async function writeCsv(file: string, columns: readonly string[], rows: Iterable<object>): Promise<void> {
  const { csvPieces } = await import('../report/csv.js');
  return writeWhole(file, csvPieces(columns, rows));
}

/** Warns of whatever the format cannot hold. */
export async function writeNetwork(file: string, network: Network): Promise<void> {
  const { writeCase } = await import('../formats/case-file.js');
  warn(await writeCase(network, file));
}

/** `make` picks the page's maker from those in report/html/, which load only now. */
export async function writeHtml(file: string, make: (pages: typeof Pages) => Page): Promise<void> {
  const pages = await import('../report/html/pages.js');
  return writeWhole(file, pages.htmlPieces(make(pages)));
}

/** Refuses a bad --out before the work is done, and returns what will write it afterwards. */
export function planOutput<Result, Case = void>(
  { out }: OutputFlags,
  writers: Writers<Result, Case>,
  inputs: readonly (string | undefined)[],
): (result: Result, network: Case) => Promise<void> {
  if (out === undefined) return () => Promise.resolve();
  const refuse = (problem: string): never => {
    throw new TearflowError('CANNOT_WRITE', problem, { file: out });
  };
  const write =
    writers[extname(out).toLowerCase()] ??
    refuse(
      `--out must end in ${Object.keys(writers)
        .join(', ')
        .replace(/, (?!.*, )/, ' or ')}`,
    );
  if (!statOf(dirname(out))?.isDirectory()) refuse('cannot be written: no such folder');
  if (statOf(out)?.isDirectory()) refuse('cannot be written: it is a folder');
  refuseToOverwrite(out, inputs);
  return (result, network) => leavingNoDraft(() => write(out, result, network));
}

export function refuseToOverwrite(out: string, inputs: readonly (string | undefined)[]): void {
  const target = statOf(out);
  for (const input of inputs.map((file) => (file === undefined ? file : statOf(file)))) {
    if (target && input?.ino === target.ino && input.dev === target.dev) {
      throw new TearflowError('CANNOT_WRITE', '--out would overwrite an input', { file: out });
    }
  }
}

/** Ctrl-C still ends the process, but first deletes the half-written file. A study that listens for it does its own. */
async function leavingNoDraft(write: () => Promise<void>): Promise<void> {
  const signals = (['SIGINT', 'SIGTERM'] as const).filter((name) => process.listenerCount(name) === 0);
  const end = (name: NodeJS.Signals): void => {
    discardDrafts();
    process.kill(process.pid, name);
  };
  for (const name of signals) process.once(name, end);
  await write().finally(() => signals.forEach((name) => process.off(name, end)));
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

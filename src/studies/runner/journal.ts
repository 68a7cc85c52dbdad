/**
 * Finished results on disk. The first line names the study; each other line is `KEY CHECKSUM RESULT`, appended as the
 * result arrives. A line that a crash cut short fails its checksum, and its chunk is computed again.
 */
import { appendFileSync, closeSync, createReadStream, fstatSync, openSync, readSync, rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { messageOf, TearflowError } from '../../support/errors.js';
import { fingerprint } from './fingerprint.js';

const OPENING = '{"formatVersion":1,"tearflowJournal":"';
const DIGITS = 16;
const RESULT_COLUMN = 2 * (DIGITS + 1);

function checksum(value: unknown): string {
  return fingerprint(value).slice(0, DIGITS);
}

/** A chunk with other contents has another key, so a result is never taken for an input that has since changed. */
export function keyOf(index: number, chunk: unknown): string {
  return checksum(`${index} ${JSON.stringify(chunk)}`);
}

export class Journal {
  private readonly file: string;
  private readonly descriptor: number;
  /** Only places are remembered, so that resuming a long study takes little memory. */
  private readonly kept = new Map<string, { readonly start: number; readonly length: number }>();
  private empty: boolean;

  private constructor(file: string, descriptor: number, empty: boolean) {
    this.file = file;
    this.empty = empty;
    this.descriptor = descriptor;
  }

  /** `study` is a fingerprint. Without `resume`, what the file holds of the same study is left there, unused. */
  static async open(file: string, study: string, resume: boolean): Promise<Journal> {
    const heading = `${OPENING}${study}"}\n`;
    const found = writing(file, () => readStart(file, heading.length));
    if (found !== heading && found !== '') {
      if (!found.startsWith(OPENING)) {
        throw new TearflowError('CANNOT_WRITE', 'is not a journal, and would be overwritten', { file });
      }
      if (resume) {
        const problem = 'was kept for another case, other options or another release; run without resume to start anew';
        throw new TearflowError('INVALID_OPTION', problem, { file });
      }
      writing(file, () => rmSync(file));
    }
    const descriptor = writing(file, () => openSync(file, 'a+'));
    const journal = new Journal(file, descriptor, found !== heading);
    try {
      if (found === heading && resume) await journal.index();
      journal.append(found === heading ? '\n' : heading);
    } catch (error) {
      journal.close();
      throw error;
    }
    return journal;
  }

  /** The result that an earlier run kept. */
  find(key: string): string | undefined {
    const place = this.kept.get(key);
    if (!place) return undefined;
    const bytes = Buffer.alloc(place.length);
    readSync(this.descriptor, bytes, 0, place.length, place.start);
    const line = bytes.toString();
    const result = line.slice(RESULT_COLUMN);
    return line.startsWith(`${key} ${checksum(result)} `) ? result : undefined;
  }

  keep(key: string, result: string): void {
    this.append(`${key} ${checksum(result)} ${result}\n`);
    this.empty = false;
  }

  close(): void {
    closeSync(this.descriptor);
    if (this.empty) rmSync(this.file, { force: true });
  }

  private append(text: string): void {
    writing(this.file, () => appendFileSync(this.descriptor, text));
  }

  private async index(): Promise<void> {
    let start = 0;
    // In Latin-1 a character is a byte. The key is copied, since a slice would keep its whole line alive.
    for await (const line of createInterface({ input: createReadStream(this.file, 'latin1') })) {
      this.kept.set(Buffer.from(line.slice(0, DIGITS), 'latin1').toString('latin1'), { start, length: line.length });
      start += line.length + 1;
    }
  }
}

/** Empty where there is no such file. */
function readStart(file: string, length: number): string {
  const descriptor = openSync(file, 'a+');
  try {
    if (!fstatSync(descriptor).isFile()) throw new Error('it is not a plain file');
    const bytes = Buffer.alloc(length);
    return bytes.toString('latin1', 0, readSync(descriptor, bytes, 0, length, 0));
  } finally {
    closeSync(descriptor);
  }
}

function writing<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new TearflowError('CANNOT_WRITE', `the journal cannot be written: ${messageOf(cause)}`, { file, cause });
  }
}

/** Reads partition files: the JSON document that `partition` writes, or a CSV table of buses and parts. */
import { extname } from 'node:path';
import { readJsonObject } from '../formats/json-object.js';
import { TearflowError } from '../support/errors.js';
import type { Assignment, Label } from './options.js';

/** What spreadsheets and scripts write where they have no value. Taken for a name, it would make a part of its own. */
const NO_VALUE = /^(#[a-z].*[!?]|#?n\/a|nan|[-+]?inf|null|undefined)$/i;

export async function readPartition(file: string): Promise<Assignment> {
  if (extname(file).toLowerCase() !== '.json') return readTable(file);
  const { buses } = await readJsonObject(file);
  const refuse = (problem: string): never => {
    throw new TearflowError('INVALID_OPTION', problem, { file });
  };
  if (!Array.isArray(buses)) return refuse('this is no partition file: it has no list "buses"');
  const at = buses.findIndex((bus?: Record<string, unknown>) => typeof bus?.id !== 'number' || !('part' in bus));
  if (at >= 0) refuse(`entry ${at + 1} of "buses" must be like {"id": 1, "part": 0}`);
  return { buses };
}

async function readTable(file: string): Promise<Assignment> {
  const { openCsv } = await import('../formats/csv.js');
  const buses: { id: number; part: Label }[] = [];
  const lineOf = new Map<number, number>();
  for await (const row of await openCsv(file, { header: ['bus', 'part'], headerOptional: true })) {
    const id = row.integer('bus');
    if (lineOf.has(id)) row.fail(`bus ${id} already has a part, on line ${lineOf.get(id)}`);
    lineOf.set(id, row.line);
    const text = row.text('part');
    const isName = /[^-+\d\s.,]/.test(text.replace(/\de[-+]?\d/i, '')) && !NO_VALUE.test(text);
    buses.push({ id, part: isName ? text : row.integer('part') });
  }
  return { buses };
}

/** Reads partition files: the JSON document that `partition` writes, or a CSV table of buses and parts. */
import { extname } from 'node:path';
import { readJsonObject } from '../formats/json-object.js';
import { TearflowError } from '../support/errors.js';
import type { Assignment, Label } from './options.js';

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
    const isName = /[^-+\d\s.,]/.test(row.text('part').replace(/\de[-+]?\d/i, ''));
    buses.push({ id, part: isName ? row.text('part') : row.integer('part') });
  }
  return { buses };
}

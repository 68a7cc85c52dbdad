/** Reads the JSON files that people may edit: partitions and experiment plans. */
import { messageOf, TearflowError } from '../support/errors.js';
import { decodeText, readBytes } from './files.js';

/** The members of the file's one object, less its `formatVersion`, which must be 1 if it is there. */
export async function readJsonObject(file: string): Promise<Record<string, unknown>> {
  const text = decodeText(await readBytes(file));
  const refuse = (problem: string, line?: number): never => {
    throw new TearflowError('INVALID_OPTION', problem, { file, line });
  };
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    refuse(`is not valid JSON: ${messageOf(error).replace(/\s+/g, ' ')}`, line);
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    refuse('must hold one JSON object, in braces');
  const { formatVersion = 1, ...members } = value as Record<string, unknown>;
  if (formatVersion !== 1) refuse(`has formatVersion ${JSON.stringify(formatVersion)}, but this release reads only 1`);
  return members;
}

/** Cases on disk. */
import { parse } from 'node:path';
import type { Network } from '../network/network.js';
import { validateNetwork } from '../network/validate.js';
import { TearflowError } from '../support/errors.js';
import { decodeText, readBytes, writeWhole } from './files.js';
import { parseMatpower } from './matpower/read.js';
import { formatMatpower } from './matpower/write.js';

export async function readCaseFile(file: string): Promise<Network> {
  const text = decodeText(await readBytes(file));
  if (!/\S/.test(text)) throw new TearflowError('INVALID_CASE', 'the file is empty', { file });
  return parseMatpower(text, parse(file).name, file);
}

/** Writes a MATPOWER .m file, whole or not at all. */
export async function writeCase(network: Network, file: string): Promise<void> {
  const { name, ext } = parse(file);
  if (ext.toLowerCase() !== '.m') throw new TearflowError('INVALID_OPTION', 'a case is written as .m', { file });
  validateNetwork(network);
  await writeWhole(file, formatMatpower(network, name));
}

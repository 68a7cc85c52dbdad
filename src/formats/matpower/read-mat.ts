/** The reader for MATPOWER .mat files. */
import type { Network } from '../../network/network.js';
import { readMatFile } from '../matlab/mat-file.js';
import { networkFromWorkspace } from './read.js';

export function parseMat(bytes: Buffer, name: string, file: string): Network {
  return networkFromWorkspace(() => ({ outputs: [], variables: readMatFile(bytes, file) }), name, file);
}

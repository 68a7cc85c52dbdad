/** Tells a case's format from its first bytes, and names the formats that are known but not read. */
import { TearflowError } from '../support/errors.js';

const HEAD_BYTES = 4096;
const READ = 'the formats read are MATPOWER .m and .mat, PSS/E RAW and RAWX, IEEE CDF and the JSON case';
const SAVE_AS_7 = "load it in MATLAB or Octave, and save it again with save('case.mat', 'mpc', '-v7')";

const REFUSED: readonly (readonly [start: string, problem: string])[] = [
  ['MATLAB 7.3', `a version 7.3 .mat file is HDF5, which is not read; ${SAVE_AS_7}`],
  ['\x89HDF', `an HDF5 file is not read; ${SAVE_AS_7}`],
  ['Octave-1-', `Octave's own binary format is not read; ${SAVE_AS_7}`],
  ['# Created by Octave', `Octave's own text format is not read; ${SAVE_AS_7}`],
  ['FuP_pHyS', 'a PSS/E .sav file is not read; save the case from PSS/E as RAW or RAWX'],
  ['PK\x03\x04', `this is a zip archive or a workbook; ${READ}`],
  ['\x1f\x8b', 'this file is compressed with gzip; unpack it first'],
  ['version https://git-lfs', 'this is a Git LFS pointer, not the case; fetch the case with "git lfs pull"'],
];

function refuse(problem: string, file: string): never {
  throw new TearflowError('INVALID_CASE', problem, { file });
}

export function isMatFile(bytes: Buffer, file: string): boolean {
  const head = bytes.toString('latin1', 0, 128);
  for (const [start, problem] of REFUSED) if (head.startsWith(start)) refuse(problem, file);
  return head.startsWith('MATLAB 5.0') || head.endsWith('\0\x01IM') || head.endsWith('\x01\0MI');
}

/** `bytes` are as `plainBytes` gives them. */
export function detectText(bytes: Buffer, file: string): 'matlab' | 'raw' | 'cdf' | 'json' {
  let start = 0;
  while (bytes[start] === 0x20 || bytes[start] === 0x0a || bytes[start] === 0x09) start++;
  if (start === bytes.length) refuse('the file is empty', file);
  const head = bytes.toString('latin1', start, start + HEAD_BYTES);
  if (head.includes('\0')) refuse(`this binary file is in no known format; ${READ}`, file);
  if (head[0] === '%' || head.startsWith('function')) return 'matlab';
  if (head[0] === '{') return 'json';
  if (/^[ \t]*BUS DATA FOLLOWS/im.test(head)) return 'cdf';
  if (/^(?:@!|[01]?[ \t]*,[ \t]*[\d.,]|[01][ \t]+[\d./]|[01][ \t]*\n)/.test(head)) return 'raw';
  if (head[0] !== '<' && /^#|^[ \t]*(?:%|function\b)|=/m.test(head)) return 'matlab';
  return refuse(`this is not a case in a known format; ${READ}`, file);
}

/** The native solver to compare with: a program that takes a case and a count of repeats, and prints JSON. */
import { execFileSync } from 'node:child_process';

export const SHARED = '../shared';
export const DEFAULT_BASELINE = `${SHARED}/baseline/run`;

export interface NativeRun {
  readonly iterations: number;
  readonly firstMs: number;
  readonly repeatMs: number;
}

export function runNative(program: string, file: string, repeats: number): NativeRun {
  const output = execFileSync(program, [file, String(repeats)], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output) as NativeRun;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

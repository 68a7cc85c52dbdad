import type { BenchResult } from '../studies/bench.js';
import { counted } from '../support/text.js';
import { figure, table } from './text.js';

export function benchText({ cores, runs }: BenchResult): string {
  const rows = runs.map((run) => [
    run.case,
    run.method,
    String(run.workers),
    run.status === 'solved' ? String(run.iterations) : run.status,
    ...[run.prepareMs, run.firstMs, run.repeatMs, run.speedup].map(figure),
  ]);
  const header = ['case', 'method', 'workers', 'iterations', 'prepare ms', 'first ms', 'repeat ms', 'speed-up'];
  return `${table([header, ...rows], 2)}\nMedians of interleaved solves on ${counted(cores, 'core')}; speed-up is against newton.\n`;
}

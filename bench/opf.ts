/**
 * Solves the reference cases, each in a fresh process, and checks their costs:
 * node build/opf.js [--workers 1,2] [--hessian exact] [--repeats 3] [NAME ...]
 */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { opf, readCase, type OpfOptions } from '../dist/index.js';
import { table } from '../dist/report/text.js';
import { median } from '../dist/support/arrays.js';
import { SHARED } from './native.js';

const MOST_GAP = 1e-4;
/** Seconds on 2 workers. */
const TARGETS: Record<string, number | undefined> = {
  pglib_opf_case300_ieee: 0.8,
  pglib_opf_case1354_pegase: 2.6,
  pglib_opf_case2869_pegase: 30,
};

interface Run {
  readonly status: string;
  readonly cost: number;
  readonly maxViolation: number;
  readonly controlCount: number;
  readonly iterations: number;
  readonly innerIterations: number;
  /** The call to `opf`, with the start of its threads and its check. */
  readonly seconds: number;
  readonly megabytes: number;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    workers: { type: 'string', default: '2' },
    hessian: { type: 'string', default: 'exact' },
    repeats: { type: 'string', default: '3' },
    once: { type: 'string' },
  },
});

async function solveOnce(file: string): Promise<Run> {
  const network = await readCase(file);
  const began = performance.now();
  const result = await opf(network, {
    workers: Number(values.workers),
    hessian: values.hessian as OpfOptions['hessian'],
  });
  const seconds = (performance.now() - began) / 1000;
  const { status, cost, maxViolation, controlCount, iterations, innerIterations } = result;
  const megabytes = process.resourceUsage().maxRSS / 1024;
  return { status, cost: cost ?? NaN, maxViolation, controlCount, iterations, innerIterations, seconds, megabytes };
}

function solveInNewProcess(file: string, workers: string): Run {
  const flags = ['--once', file, '--workers', workers, '--hessian', values.hessian];
  return JSON.parse(execFileSync(process.execPath, [process.argv[1], ...flags], { encoding: 'utf8' })) as Run;
}

function compare(): void {
  const lines = readFileSync(`${SHARED}/reference/opf.csv`, 'utf8').trim().split(/\r?\n/).slice(1);
  const counts = values.workers.split(',');
  const rows = [['case', 'controls', 'workers', 'outer', 'inner', 'cost gap', 'violation', 'seconds', 'MB']];
  const missed: string[] = [];
  for (const [file, cost] of lines.map((line) => line.split(','))) {
    const name = basename(file, '.m');
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    const rounds = Array.from({ length: Number(values.repeats) }, () =>
      counts.map((workers) => solveInNewProcess(`${SHARED}/cases/${file}`, workers)),
    );
    counts.forEach((workers, k) => {
      const run = rounds[0][k];
      const gap = run.cost / Number(cost) - 1;
      const seconds = median(rounds.map((round) => round[k].seconds));
      const sizes = [run.controlCount, workers, run.iterations, run.innerIterations].map(String);
      const errors = [gap, run.maxViolation].map((error) => error.toExponential(1));
      rows.push([name, ...sizes, ...errors, seconds.toFixed(2), run.megabytes.toFixed(0)]);
      if (run.status !== 'solved' || !(gap <= MOST_GAP)) missed.push(`${name} (answer)`);
      if (workers === '2' && seconds > (TARGETS[name] ?? Infinity)) missed.push(`${name} (time)`);
    });
  }
  console.log(table(rows));
  if (missed.length === 0) return;
  console.error(`Missed: ${missed.join(', ')}`);
  process.exitCode = 1;
}

if (values.once) console.log(JSON.stringify(await solveOnce(values.once)));
else if (existsSync(`${SHARED}/reference`)) compare();
else {
  console.error(`${SHARED}/reference does not exist, and holds the answers to compare with.`);
  process.exitCode = 2;
}

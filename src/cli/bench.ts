import type { Command } from 'commander';
import type { BenchOptions, BenchResult } from '../studies/bench.js';
import { listOf, number, withCommonFlags, withMethodFlags, withSolveFlags } from './flags.js';
import { Exit, planOutput, print, writeCsv, writeJson, type OutputFlags, type Writers } from './output.js';
import { showProgress } from './progress.js';

const WRITERS: Writers<BenchResult> = {
  '.json': writeJson,
  '.csv': (file, { runs }) => writeCsv(file, Object.keys(runs[0]), runs),
};

export function addBench(program: Command): void {
  const command = program
    .command('bench')
    .description('time a method against the serial solve')
    .argument('[cases...]', 'case files or built-in networks (default: grid10k)')
    .option('--workers <list>', 'numbers of threads (default: 1, 2, 4 ... up to the cores)', listOf(number))
    .option('--repeats <n>', 'timed solves for each row (default: 50)', number)
    .action(run);
  withSolveFlags(withMethodFlags(command));
  withCommonFlags(command, '.json or .csv', 'tearflow bench grid10k --workers 1,2');
}

async function run(cases: string[], { json, out, ...options }: BenchOptions & OutputFlags): Promise<void> {
  const write = planOutput({ out }, WRITERS, cases);
  const { bench } = await import('../studies/bench.js');
  const { benchText } = await import('../report/bench-text.js');
  const result = await bench(cases.length > 0 ? cases : undefined, { ...options, onProgress: showProgress });
  if (result.runs.some(({ status }) => status !== 'solved')) process.exitCode = Exit.unsolved;
  await write(result);
  await print({ json }, result, () => benchText(result));
}

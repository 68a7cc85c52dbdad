import type { Command } from 'commander';
import type { BenchOptions, BenchResult } from '../studies/bench.js';
import { listOf, number, withCommonFlags, withMethodFlags, withSolveFlags } from './flags.js';
import { Exit, planOutput, print, writeCsv, writeHtml, writeJson, type OutputFlags, type Writers } from './output.js';
import { showProgress } from './progress.js';

const COLUMNS = [
  ...['case', 'method', 'workers', 'status', 'iterations', 'prepareMs', 'firstMs', 'repeatMs', 'speedup'],
  ...['workerMs', 'coordinatorMs', 'waitingMs', 'predictedMs', 'predictedSpeedup'],
];

/** A prediction has a row of its own, whose status says what it is. */
function rowsOf({ runs, predictions }: BenchResult): object[] {
  return [...runs, ...predictions.map((row) => ({ ...row, method: 'nested-newton', status: 'predicted' }))];
}

const WRITERS: Writers<BenchResult> = {
  '.json': writeJson,
  '.csv': (file, result) => writeCsv(file, COLUMNS, rowsOf(result)),
  '.html': (file, result) => writeHtml(file, (pages) => pages.benchPage(result)),
};

export function addBench(program: Command): void {
  const command = program
    .command('bench')
    .description('time a method against the serial solve, and predict it on more cores')
    .argument('[cases...]', 'case files or built-in networks (default: grid10k)')
    .option('--workers <list>', 'numbers of threads (default: 1, 2, 4 ... up to the cores)', listOf(number))
    .option('--repeats <n>', 'timed solves for each row (default: 50)', number)
    .option('--no-predict', 'skip the predictions for 2 to 64 cores')
    .action(run);
  withSolveFlags(withMethodFlags(command));
  withCommonFlags(command, '.json, .html or .csv', 'tearflow bench grid10k --workers 1,2');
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

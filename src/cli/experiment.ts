import type { Command } from 'commander';
import { METHOD_NAMES } from '../methods/registry.js';
import { STRATEGIES, WEIGHTS } from '../partition/options.js';
import type { ExperimentResult } from '../studies/experiment/experiment.js';
import type { ExperimentOptions } from '../studies/experiment/options.js';
import { listOf, number, withOutputFlags, withSolveFlags, withTuningFlags } from './flags.js';
import {
  Exit,
  planOutput,
  print,
  warn,
  writeCsv,
  writeHtml,
  writeJson,
  type OutputFlags,
  type Writers,
} from './output.js';
import { runStudy, withRunFlags } from './run-study.js';

const WRITERS: Writers<ExperimentResult> = {
  '.json': writeJson,
  '.csv': (file, { runs }) =>
    writeCsv(
      file,
      Object.keys(runs[0]).filter((column) => column !== 'threads'),
      runs,
    ),
  '.html': (file, result) => writeHtml(file, (pages) => pages.experimentPage(result)),
};

export function addExperiment(program: Command): void {
  const [names, numbers] = [listOf(String), listOf(number)];
  const command = program
    .command('experiment')
    .description('time every combination of partitions, methods and workers, and rank them')
    .argument('[cases...]', "case files or built-in networks (default: the plan's)")
    .option('--plan <file>', 'a JSON file of cases and options; flags given here win')
    .option('--strategy <list>', `of ${STRATEGIES.join(', ')} (default: louvain)`, names)
    .option('--parts <list>', "numbers of subnetworks (default: the method's own)", numbers)
    .option('--weights <list>', `of ${WEIGHTS.join(', ')} (default: the method's own)`, names)
    .option('--resolution <list>', 'for louvain', numbers)
    .option('--partition <list>', 'partition files, each tried beside the strategies', names)
    .option('--method <list>', `of ${METHOD_NAMES.join(', ')} (default: nested-newton)`, names)
    .option('--workers <list>', 'numbers of threads (default: as many as help)', numbers)
    .option('--seed <list>', 'seeds for all randomness (default: 1)', numbers)
    .option('--repeats <n>', 'timed solves for each row (default: 20, or as few as 3 if slow)', number)
    .action(run);
  withRunFlags(withSolveFlags(withTuningFlags(command)));
  withOutputFlags(
    command,
    '.json, .html or .csv',
    'tearflow experiment grid1k --strategy louvain,bisection --parts 2,8',
  );
}

async function run(
  cases: string[],
  { json, out, ...options }: ExperimentOptions & OutputFlags,
  command: Command,
): Promise<void> {
  const { readPlan } = await import('../studies/experiment/options.js');
  const plan = options.plan === undefined ? undefined : await readPlan(options.plan);
  const inputs = [cases, options.plan, options.partition, plan?.cases, plan?.options.partition].flat();
  const write = planOutput(
    { out },
    WRITERS,
    inputs.filter((input) => typeof input === 'string'),
  );
  const { experiment } = await import('../studies/experiment/experiment.js');
  const { experimentText } = await import('../report/experiment-text.js');
  await runStudy(command, async (running) => {
    const result = await experiment(cases, { ...options, ...running });
    if (!result.runs.some(({ status }) => status === 'solved')) process.exitCode = Exit.unsolved;
    warn(result.warnings);
    await write(result);
    await print({ json }, result, () => experimentText(result));
  });
}

import type { Command } from 'commander';
import type { Network } from '../network/network.js';
import type { ContingencyOptions, ContingencyResult } from '../studies/contingency/contingency.js';
import { number, withCommonFlags, withSolveFlags } from './flags.js';
import { onlyIf } from './only-if.js';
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
import { showProgress } from './progress.js';
import { runStudy, withRunFlags } from './run-study.js';

const ifStudied = onlyIf<ContingencyResult>(({ base }) => base.status === 'solved', 'no outage was studied');

const WRITERS: Writers<ContingencyResult, Network> = {
  '.json': writeJson,
  '.csv': ifStudied(async (file, result, network) => {
    const { OUTAGE_COLUMNS, outageRows } = await import('../report/contingency-text.js');
    await writeCsv(file, OUTAGE_COLUMNS, outageRows(network, result));
  }),
  '.html': (file, result, network) => writeHtml(file, (pages) => pages.contingencyPage(network, result)),
};

export function addContingency(program: Command): void {
  const command = program
    .command('contingency')
    .description('solve the case after each outage, and rank the outages')
    .argument('<case>', 'a case file, or a built-in network')
    .option('--list <file>', 'a CSV of outages, with the columns name, branch, generator (default: each branch)')
    .option('--workers <n>', 'threads that compute (default: as many as help)', number)
    .action(run);
  withRunFlags(withSolveFlags(command));
  withCommonFlags(command, '.json, .html or .csv', 'tearflow contingency grid1k --out outages.csv');
}

type Flags = ContingencyOptions & OutputFlags & { readonly list?: string };

async function run(source: string, { json, out, ...options }: Flags, command: Command): Promise<void> {
  const write = planOutput({ out }, WRITERS, [source, options.list]);
  const [{ readCase }, { contingency }, { contingencyText }] = await Promise.all([
    import('../studies/cases.js'),
    import('../studies/contingency/contingency.js'),
    import('../report/contingency-text.js'),
  ]);
  const network = await readCase(source, { onProgress: showProgress });
  await runStudy(command, async (running) => {
    const result = await contingency(network, { ...options, ...running });
    // An outage without a solution is a finding of the study, and no failure of it.
    if (result.base.status !== 'solved') process.exitCode = Exit.unsolved;
    warn(result.warnings);
    await write(result, network);
    await print({ json }, result, () => contingencyText(network, result));
  });
}

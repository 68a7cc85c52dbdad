import type { Command } from 'commander';
import type { Network } from '../network/network.js';
import type { PartitionOptions, PartitionResult } from '../studies/partition.js';
import { withCommonFlags, withTearingFlags } from './flags.js';
import { planOutput, print, warn, writeCsv, writeHtml, writeJson, type OutputFlags, type Writers } from './output.js';
import { showProgress } from './progress.js';

const WRITERS: Writers<PartitionResult, Network> = {
  '.json': writeJson,
  '.csv': (file, { buses }) =>
    writeCsv(
      file,
      ['bus', 'part'],
      buses.map(({ id, part }) => ({ bus: id, part })),
    ),
  '.html': (file, result, network) => writeHtml(file, (pages) => pages.partitionPage(network, result)),
};

export function addPartition(program: Command): void {
  const command = program
    .command('partition')
    .description('divide a case into subnetworks, and measure the result')
    .argument('<case>', 'a case file, or a built-in network')
    .action(run);
  withTearingFlags(command, 'as many as louvain finds or the case has areas, else 2');
  withCommonFlags(
    command,
    '.json or .csv, both for --partition; or .html',
    'tearflow partition grid10k --parts 8 --out parts.json',
  );
}

async function run(source: string, { json, out, ...options }: PartitionOptions & OutputFlags): Promise<void> {
  const write = planOutput({ out }, WRITERS, [source]);
  const { readCase } = await import('../studies/cases.js');
  const { partition } = await import('../studies/partition.js');
  const { partitionText } = await import('../report/partition-text.js');
  const network = await readCase(source, { onProgress: showProgress });
  const result = await partition(network, { ...options, onProgress: showProgress });
  warn(result.warnings);
  await write(result, network);
  await print({ json }, result, () => partitionText(result));
}

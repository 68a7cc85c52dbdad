import type { Command } from 'commander';
import type { PartitionOptions, PartitionResult } from '../studies/partition.js';
import { withCommonFlags, withTearingFlags } from './flags.js';
import { planOutput, print, warn, writeCsv, writeJson, type OutputFlags, type Writers } from './output.js';
import { showProgress } from './progress.js';

const WRITERS: Writers<PartitionResult> = {
  '.json': writeJson,
  '.csv': (file, { buses }) =>
    writeCsv(
      file,
      ['bus', 'part'],
      buses.map(({ id, part }) => ({ bus: id, part })),
    ),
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
    '.json or .csv, both for --partition',
    'tearflow partition grid10k --parts 8 --out parts.json',
  );
}

async function run(source: string, { json, out, ...options }: PartitionOptions & OutputFlags): Promise<void> {
  const write = planOutput({ out }, WRITERS, [source]);
  const { readCase } = await import('../studies/cases.js');
  const { partition } = await import('../studies/partition.js');
  const { partitionText } = await import('../report/partition-text.js');
  const result = await partition(await readCase(source), { ...options, onProgress: showProgress });
  warn(result.warnings);
  await write(result);
  await print({ json }, result, () => partitionText(result));
}

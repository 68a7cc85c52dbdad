import { InvalidArgumentError, type Command } from 'commander';
import type { Network } from '../network/network.js';
import type { NearestOptions, NearestResult } from '../studies/nearest/nearest.js';
import { withCommonFlags } from './flags.js';
import { withLoadingFlags } from './loading-flags.js';
import { onlyIf } from './only-if.js';
import {
  Exit,
  planOutput,
  print,
  warn,
  writeCsv,
  writeHtml,
  writeJson,
  writeNetwork,
  type OutputFlags,
  type Writers,
} from './output.js';
import { showProgress } from './progress.js';

const ifFound = onlyIf<NearestResult>(({ status }) => status !== 'not-converged', 'the nearest case was not found');

const WRITERS: Writers<NearestResult, Network> = {
  '.json': writeJson,
  '.csv': ifFound((file, { adjustments }) => writeCsv(file, ['bus', 'p', 'q'], adjustments)),
  '.m': ifFound((file, { adjustedCase }) => writeNetwork(file, adjustedCase!())),
  '.html': (file, result, network) => writeHtml(file, (pages) => pages.nearestPage(network, result)),
};

function adjustable(text: string): NearestOptions['adjustable'] {
  if (text === 'generators' || text === 'loads') return text;
  if (/^\s*\d+\s*(,\s*\d+\s*)*$/.test(text)) return text.split(',').map(Number);
  throw new InvalidArgumentError('It must be generators, loads, or bus numbers such as 4,7,12.');
}

export function addNearest(program: Command): void {
  const command = program
    .command('nearest')
    .description('find the least change of bus powers that makes a case solvable')
    .argument('<case>', 'a case file, or a built-in network')
    .option(
      '--adjustable <buses>',
      'only these move: generators, loads, or numbers such as 4,7 (default: all)',
      adjustable,
    )
    .action(run);
  withCommonFlags(
    withLoadingFlags(command),
    '.json, .html, .csv (the adjustments) or .m (the adjusted case)',
    'tearflow nearest stagg5 --load-scale 3.5 --adjustable loads',
  );
}

async function run(source: string, { json, out, ...options }: NearestOptions & OutputFlags): Promise<void> {
  const write = planOutput({ out }, WRITERS, [source]);
  const { readCase } = await import('../studies/cases.js');
  const { nearest } = await import('../studies/nearest/nearest.js');
  const { nearestText } = await import('../report/solvability-text.js');
  const network = await readCase(source, { onProgress: showProgress });
  const result = await nearest(network, { ...options, onProgress: showProgress });
  if (result.status === 'not-converged') process.exitCode = Exit.unsolved;
  warn(result.warnings);
  await write(result, network);
  await print({ json }, result, () => nearestText(result));
}

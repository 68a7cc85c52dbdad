import { Option, type Command } from 'commander';
import type { Network } from '../network/network.js';
import { SCALES } from '../methods/options.js';
import type { LoadabilityResult } from '../studies/loadability/loadability.js';
import { CURVES, PERTURBATION_METHODS, type LoadabilityOptions } from '../studies/loadability/options.js';
import { number, withCommonFlags } from './flags.js';
import { withLoadingFlags } from './loading-flags.js';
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

const WRITERS: Writers<LoadabilityResult, Network> = {
  '.json': writeJson,
  '.csv': (file, { curve, curveKind }) =>
    writeCsv(file, [curveKind === 'pv' ? 'multiplier' : 'q', 'vm', 'branch'], curve),
  '.html': (file, result, network) => writeHtml(file, (pages) => pages.loadabilityPage(network, result)),
};

export function addLoadability(program: Command): void {
  const command = program
    .command('loadability')
    .description('find how far a case can be loaded, its weakest buses, and a P-V or Q-V curve')
    .argument('<case>', 'a case file, or a built-in network')
    .addOption(new Option('--scale <what>', 'what the multiplier acts on (default: load)').choices(SCALES))
    .option('--bus <number>', 'whose curve is drawn (default: the weakest)', number)
    .addOption(
      new Option('--curve <kind>', 'voltage against load, or against Q at the bus (default: pv)').choices(CURVES),
    )
    .addOption(
      new Option('--perturbation [method]', 'also search on from the last Newton solution by perturbation')
        .choices(PERTURBATION_METHODS)
        .preset(PERTURBATION_METHODS[0]),
    )
    .action(run);
  withCommonFlags(
    withLoadingFlags(command),
    '.json, .html or .csv (the curve)',
    'tearflow loadability stagg5 --bus 5 --out pv.csv',
  );
}

async function run(source: string, { json, out, ...options }: LoadabilityOptions & OutputFlags): Promise<void> {
  const write = planOutput({ out }, WRITERS, [source]);
  const { readCase } = await import('../studies/cases.js');
  const { loadability } = await import('../studies/loadability/loadability.js');
  const { loadabilityText } = await import('../report/solvability-text.js');
  const network = await readCase(source, { onProgress: showProgress });
  const result = await loadability(network, { ...options, onProgress: showProgress });
  if (result.status !== 'solved') process.exitCode = Exit.unsolved;
  warn(result.warnings);
  await write(result, network);
  await print({ json }, result, () => loadabilityText(result));
}

import type { Command } from 'commander';
import type { Network } from '../network/network.js';
import type { GenerateOptions } from '../studies/generate/generate.js';
import { TearflowError } from '../support/errors.js';
import { counted } from '../support/text.js';
import { number, withCommonFlags } from './flags.js';
import { planOutput, print, warn, type OutputFlags } from './output.js';
import { showProgress } from './progress.js';

type Flags = Omit<GenerateOptions, 'tile'> & OutputFlags & { readonly tile?: string };

export function addGenerate(program: Command): void {
  const command = program
    .command('generate')
    .description('make a solvable network of any size')
    .option('--buses <n>', 'make a synthetic grid of this size', number)
    .option('--tile <case>', 'tie copies of this case together')
    .option('--copies <k>', 'how many copies', number)
    .action(run);
  withCommonFlags(command, '.m (required)', 'tearflow generate --buses 5000 --out grid.m');
}

async function run({ json, out, tile, ...options }: Flags): Promise<void> {
  if (out === undefined) throw new TearflowError('INVALID_OPTION', 'say where to write the network with --out');
  const { writeCase } = await import('../formats/case-file.js');
  const write = planOutput({ out }, { '.m': (file, network: Network) => writeCase(network, file) }, [tile]);
  const { readCase } = await import('../studies/cases.js');
  const { generate } = await import('../studies/generate/generate.js');
  const base = tile === undefined ? undefined : await readCase(tile);
  const network = await generate({ ...options, tile: base, onProgress: showProgress });
  warn(network.warnings);
  await write(network);
  const [buses, branches, generators] = [network.buses.count, network.branches.count, network.generators.count];
  const sizes = [
    counted(buses, 'bus', 'buses'),
    counted(branches, 'branch', 'branches'),
    counted(generators, 'generator'),
  ];
  await print({ json }, { formatVersion: 1, out, buses, branches, generators }, () => `${out}: ${sizes.join(', ')}\n`);
}

import type { Command } from 'commander';
import type { GenerateOptions } from '../studies/generate/generate.js';
import { planConversion } from './convert.js';
import { number, withCommonFlags } from './flags.js';
import type { OutputFlags } from './output.js';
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
  withCommonFlags(command, '.m or .json (required)', 'tearflow generate --buses 5000 --out grid.m');
}

async function run({ json, out, tile, ...options }: Flags): Promise<void> {
  const finish = planConversion({ json, out }, tile);
  const { readCase } = await import('../studies/cases.js');
  const { generate } = await import('../studies/generate/generate.js');
  const base = tile === undefined ? undefined : await readCase(tile, { onProgress: showProgress });
  await finish(await generate({ ...options, tile: base, onProgress: showProgress }));
}

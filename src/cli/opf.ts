import { Option, type Command } from 'commander';
import { HESSIANS, OBJECTIVES, type OpfOptions } from '../studies/opf/options.js';
import type { OpfResult } from '../studies/opf/result.js';
import { listOf, number, withCommonFlags } from './flags.js';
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

const ifSolved = onlyIf<OpfResult>(({ status }) => status === 'solved', 'there is no dispatch to put in it');

const WRITERS: Writers<OpfResult> = {
  '.json': writeJson,
  '.csv': ifSolved((file, { generators }) =>
    writeCsv(
      file,
      ['generator', 'bus', 'p', 'q'],
      generators.map((output, unit) => ({ generator: unit + 1, ...output })),
    ),
  ),
  '.m': ifSolved((file, { dispatched }) => writeNetwork(file, dispatched)),
  '.html': (file, result) => writeHtml(file, (pages) => pages.opfPage(result)),
};

export function addOpf(program: Command): void {
  const command = program
    .command('opf')
    .description('find the dispatch of least cost or loss that keeps every limit')
    .argument('<case>', 'a case file, or a built-in network')
    .addOption(new Option('--objective <objective>', 'what to minimise (default: cost)').choices(OBJECTIVES))
    .addOption(new Option('--hessian <kind>', "variable-metric is the paper's (default: exact)").choices(HESSIANS))
    .option('--taps', 'also adjust the tap ratios that are not 1')
    .option('--tap-range <low,high>', 'their range; implies --taps (default: 0.9,1.1)', listOf(number))
    .option('--shifts', 'also adjust the phase shifts that are not 0')
    .option('--shift-range <low,high>', 'their range in degrees; implies --shifts (default: -30,30)', listOf(number))
    .option('--load-scale <factor>', 'multiplies every load (default: 1)', number)
    .option('--max-iterations <n>', 'the limit on outer iterations (default: 200; 1000 for variable-metric)', number)
    .option('--workers <n>', 'threads that compute (default: as many as help)', number)
    .action(run);
  withCommonFlags(
    command,
    '.json, .html, .csv (the dispatch) or .m (the dispatched case)',
    'tearflow opf grid100 --out dispatched.m',
  );
}

async function run(source: string, { json, out, ...options }: OpfOptions & OutputFlags): Promise<void> {
  const write = planOutput({ out }, WRITERS, [source]);

  const [{ readCase }, { opfOnceRead }, { opfText }] = await Promise.all([
    import('../studies/cases.js'),
    import('../studies/opf/opf.js'),
    import('../report/opf-text.js'),
  ]);
  const result = await opfOnceRead(() => readCase(source, { onProgress: showProgress }), {
    ...options,
    onProgress: showProgress,
  });
  if (result.status !== 'solved') process.exitCode = Exit.unsolved;
  warn(result.warnings);
  await write(result);
  await print({ json }, result, () => opfText(result));
}

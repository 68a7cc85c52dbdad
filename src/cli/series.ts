import { once } from 'node:events';
import { extname } from 'node:path';
import type { Command } from 'commander';
import { writeWhole } from '../formats/files.js';
import type { SeriesOptions, StepResult } from '../studies/series/series.js';
import { messageOf } from '../support/errors.js';
import { counted } from '../support/text.js';
import { number, withCommonFlags, withSolveFlags } from './flags.js';
import { Exit, planOutput, print, warn, type OutputFlags } from './output.js';
import { showProgress } from './progress.js';
import { runStudy, withRunFlags } from './run-study.js';

export function addSeries(program: Command): void {
  const command = program
    .command('series')
    .description('solve the case at each step of a profile of load and generation')
    .argument('<case>', 'a case file, or a built-in network')
    .argument(
      '<profile>',
      'a CSV with a row for each step: scale, load_scale, generation_scale, load_p_BUS, load_q_BUS, gen_p_BUS',
    )
    .option('--workers <n>', 'threads that compute (default: as many as help)', number)
    .action(run);
  withRunFlags(withSolveFlags(command));
  withCommonFlags(command, '.json, .html or .csv', 'tearflow series grid1k profile.csv --out steps.csv');
}

type Flags = Omit<SeriesOptions, 'profile'> & OutputFlags;

/** Steps are written as they come, in whichever format `run` gives them. */
const stream = (file: string, pieces: AsyncIterable<string>): Promise<void> => writeWhole(file, pieces);

async function run(source: string, profile: string, { json, out, ...options }: Flags, command: Command): Promise<void> {
  const write = planOutput({ out }, { '.json': stream, '.html': stream, '.csv': stream }, [source, profile]);
  const [{ readCase }, { openSeries }, { SeriesJson, SeriesSummary, STEP_COLUMNS }] = await Promise.all([
    import('../studies/cases.js'),
    import('../studies/series/series.js'),
    import('../report/series-text.js'),
  ]);
  // V8 would otherwise let garbage gather for longer the longer a run lasts, up to about 60 MB of it.
  (await import('node:v8')).setFlagsFromString('--optimize-for-size');
  const format = extname(out ?? '').toLowerCase();
  const csv = format === '.csv' ? await import('../report/csv.js') : undefined;
  const pages = format === '.html' ? await import('../report/html/pages.js') : undefined;
  const network = await readCase(source, { onProgress: showProgress });
  await runStudy(command, async (running) => {
    const { batches, ...heading } = await openSeries(network, { ...options, ...running, profile });
    warn(heading.warnings);
    const summary = new SeriesSummary();
    const document = new SeriesJson(heading);
    const charts = pages && new pages.SeriesPage();

    /** Prints a batch, and returns its piece of the file. */
    const take = async (steps: readonly StepResult[]): Promise<string> => {
      for (const step of steps) {
        summary.add(step);
        charts?.add(step);
      }

      const text = json || format === '.json' ? document.add(steps) : '';
      if (json && !process.stdout.write(text)) await once(process.stdout, 'drain');
      if (charts) return '';
      return csv ? [...csv.csvPieces(STEP_COLUMNS, steps)].slice(steps[0].step === 1 ? 0 : 1).join('') : text;
    };
    async function* pieces(): AsyncGenerator<string> {
      for await (const steps of batches) yield await take(steps);
      if (charts) yield* pages.htmlPieces(charts.page(heading, summary));
      else if (!csv) yield document.end();
    }
    try {
      if (out === undefined) for await (const steps of batches) await take(steps);
      else await write(pieces());
    } catch (error) {
      if (json && document.begun) process.stdout.write(document.end(messageOf(error)));
      throw error;
    }

    if (summary.unsolved > 0) process.exitCode = Exit.unsolved;
    warn(summary.unsolved > 0 ? [`${counted(summary.unsolved, 'step was', 'steps were')} not solved.`] : []);
    if (json) process.stdout.write(document.end());
    else await print({}, heading, () => summary.text(network.name));
  });
}

/** Checks the predictions of `bench` against what can be measured here: node build/prediction.js [CASE ...] */
import { parseArgs } from 'node:util';
import { bench, readCase, type BenchResult } from '../dist/index.js';
import { figure, percent, table } from '../dist/report/text.js';
import { median } from '../dist/support/arrays.js';
import { LARGEST_CASES } from './cases.js';

const MOST_ERROR = 0.15;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '5' }, repeats: { type: 'string', default: '20' } },
});

const rows = [['case', 'cores', 'predicted', 'lowest', 'highest', 'measured', 'error']];
for (const source of positionals.length > 0 ? positionals : LARGEST_CASES) {
  const network = await readCase(source);
  const results: BenchResult[] = [];
  while (results.length < Number(values.runs)) results.push(await bench(network, { repeats: Number(values.repeats) }));
  const predictions = results.flatMap((result) => result.predictions);
  for (const workers of new Set(predictions.map((row) => row.workers))) {
    const alike = predictions.filter((row) => row.workers === workers);
    const predicted = alike.map((row) => row.predictedSpeedup);
    const seen = alike.flatMap((row) => row.measuredSpeedup ?? []);
    const measured = seen.length > 0 ? median(seen) : null;
    const error = measured && median(predicted) / measured - 1;
    const figures = [median(predicted), Math.min(...predicted), Math.max(...predicted), measured];
    rows.push([network.name, String(workers), ...figures.map(figure), percent(error)]);
    if (Math.abs(error ?? 0) > MOST_ERROR) process.exitCode = 1;
  }
}
console.log(table(rows));
if (process.exitCode) console.error(`A prediction is more than ${percent(MOST_ERROR)} from its measurement.`);

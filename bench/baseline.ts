/** Times tearflow against the native baseline, turn by turn: npm run bench -- [CASE.m ...] [options] */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { figure, table } from '../dist/report/text.js';
import { readCase } from '../dist/studies/cases.js';
import { TimedSolver } from '../dist/studies/timing.js';
import { median } from '../dist/support/arrays.js';
import { DEFAULT_BASELINE, geometricMean, runNative, SHARED, type NativeRun } from './native.js';

const CASES = ['case9241pegase', 'case13659pegase', 'case_ACTIVSg10k', 'case6515rte'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    baseline: { type: 'string', default: DEFAULT_BASELINE },
    workers: { type: 'string', default: '2' },
    turns: { type: 'string', default: '9' },
    repeats: { type: 'string', default: '15' },
  },
});
const files = positionals.length > 0 ? positionals : CASES.map((name) => `${SHARED}/cases/matpower/${name}.m`);
const [workers, turns, repeats] = [values.workers, values.turns, values.repeats].map(Number);
for (const file of [values.baseline, ...files].filter((file) => !existsSync(file))) {
  console.error(`${file} does not exist. Name the cases as arguments, and the native solver with --baseline.`);
  process.exit(2);
}

function wallMs(...args: string[]): number {
  const began = performance.now();
  execFileSync(process.execPath, args, { stdio: 'ignore' });
  return performance.now() - began;
}

const rows = [['case', 'solver', 'iterations', 'prepare ms', 'first ms', 'repeat ms', 'x native', 'x newton']];
const commands = [['case', 'first read of vm and va, ms', 'command ms, less Node', 'x native first']];
const ratios: { native: number; newton: number }[] = [];
for (const file of files) {
  const network = await readCase(file);
  const serial = await TimedSolver.open(network, { method: 'newton', start: 'stored' });
  const nested = await TimedSolver.open(network, { method: 'nested-newton', start: 'stored', workers });
  const natives: NativeRun[] = [];
  const commandMs: number[] = [];
  const readMs: number[] = [];
  for (let turn = 0; turn < turns; turn++) {
    natives.push(runNative(values.baseline, file, repeats));
    commandMs.push(wallMs('dist/bin/tearflow.cjs', 'solve', file) - wallMs('--eval', '0'));
    await serial.takeTurn(repeats);
    await nested.takeTurn(repeats);
    for (let k = 0; k < repeats; k++) {
      const result = await nested.solver.solve();
      const began = performance.now();
      if (result.vm.length === result.va.length) readMs.push(performance.now() - began);
    }
  }
  await nested.solver.close();

  const firstMs = median(natives.map((run) => run.firstMs));
  const nativeMs = median(natives.map((run) => run.repeatMs));
  rows.push([network.name, 'native', String(natives[0].iterations), ...[null, firstMs, nativeMs, 1, null].map(figure)]);
  for (const timed of [serial, nested]) {
    const { status, method, iterations } = timed.first;
    if (status !== 'solved') throw new Error(`${method} did not solve ${file}`);
    const ms = median(timed.repeatsMs);
    const ratio = { native: nativeMs / ms, newton: median(serial.repeatsMs) / ms };
    const figures = [timed.prepareMs, timed.firstMs, ms, ratio.native, ratio.newton].map(figure);
    rows.push(['', timed === serial ? method : `${method}, ${workers} workers`, String(iterations), ...figures]);
    if (timed === nested) ratios.push(ratio);
  }
  commands.push([network.name, figure(median(readMs)), figure(median(commandMs)), figure(median(commandMs) / firstMs)]);
}
const means = (['native', 'newton'] as const).map((key) => figure(geometricMean(ratios.map((ratio) => ratio[key]))));
rows.push(['geometric mean', `nested-newton, ${workers} workers`, '', '', '', '', ...means]);
console.log(`${table(rows, 2)}\n${table(commands)}`);

/**
 * Times `nearest` and `loadability` on a case loaded 10% past its limit, in the baseline's repeated solves:
 * node build/solvability.js [CASE.m] [--rounds N]. Each figure is a whole command: start-up, reading and printing too.
 */
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { loadability, readCase } from '../dist/index.js';
import { table } from '../dist/report/text.js';
import { median } from '../dist/support/arrays.js';
import { runCommand } from './command.js';
import { DEFAULT_BASELINE, runNative, SHARED } from './native.js';

const MOST_SOLVES = 150;
const MOST_MEGABYTES = 1000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, baseline: { type: 'string', default: DEFAULT_BASELINE } },
});
const [file = `${SHARED}/cases/matpower/case9241pegase.m`] = positionals;
for (const needed of [file, values.baseline].filter((path) => !existsSync(path))) {
  console.error(`${needed} does not exist.`);
  process.exit(2);
}

const { maxMultiplier = NaN } = await loadability(await readCase(file));
const commands = ['nearest', 'loadability'];
const rounds = Array.from({ length: Number(values.rounds) }, () => ({
  baselineMs: runNative(values.baseline, file, 15).repeatMs,
  runs: commands.map((command) => runCommand(command, file, '--load-scale', String(1.1 * maxMultiplier))),
}));
const rows = commands.map((command, at) => {
  const solves = median(rounds.map(({ baselineMs, runs }) => runs[at].ms / baselineMs));
  const megabytes = Math.max(...rounds.map(({ runs }) => runs[at].megabytes));
  if (!(solves <= MOST_SOLVES && megabytes < MOST_MEGABYTES)) process.exitCode = 1;
  return [
    command,
    ...[median(rounds.map(({ runs }) => runs[at].ms)), solves, megabytes].map((value) => value.toFixed(0)),
  ];
});
console.log(`${file} at ${(1.1 * maxMultiplier).toFixed(4)} times its load`);
console.log(`The baseline's repeated solve takes ${median(rounds.map(({ baselineMs }) => baselineMs)).toFixed(1)} ms.`);
console.log(table([['command', 'ms', 'baseline solves', 'peak MB'], ...rows]));
if (process.exitCode) console.error(`Over ${MOST_SOLVES} solves or ${MOST_MEGABYTES} MB.`);

/** Counts the rounds of two-level on the reference cases, and checks its answers: node build/two-level.js [CASE ...] */
import { existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { readCase, solve, type SolveResult } from '../dist/index.js';
import { table } from '../dist/report/text.js';
import { SHARED } from './native.js';

const MOST_ERROR = 1e-5;
const mostRounds = (buses: number): number => (buses <= 3200 ? 40 : 150);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { published: { type: 'boolean' }, parts: { type: 'string' }, seed: { type: 'string' } },
});
if (!existsSync(`${SHARED}/reference`)) {
  console.error(`${SHARED}/reference does not exist, and holds the answers to compare with.`);
  process.exit(2);
}

function reference(path: string): string[][] {
  const lines = readFileSync(`${SHARED}/reference/${path}`, 'utf8').trim().split(/\r?\n/);
  return lines.slice(1).map((line) => line.split(','));
}

/** The largest distance from a reference voltage, in p.u. */
function error(name: string, { vm, va }: SolveResult): number {
  return reference(`voltages/${name}.csv`).reduce((worst, row, bus) => {
    const [size, turn] = [Number(row[1]), ((Number(row[2]) - va[bus]) * Math.PI) / 180];
    return Math.max(worst, Math.hypot(size * Math.cos(turn) - vm[bus], size * Math.sin(turn)));
  }, 0);
}

const [parts, seed] = [values.parts, values.seed].map((text) => (text === undefined ? undefined : Number(text)));
const options = { method: 'two-level', start: 'estimate', parts, seed } as const;
const rounds = ({ status, iterations }: SolveResult): string => (status === 'solved' ? String(iterations) : 'fails');
const headings = ['case', 'buses', 'parts', 'rounds', 'mismatch', 'error p.u.'];
const rows = [values.published ? [...headings, 'radius', 'as published'] : headings];
const missed: string[] = [];
for (const name of positionals.length > 0 ? positionals : reference('load-flow.csv').map(([first]) => first)) {
  const network = await readCase(`${SHARED}/cases/matpower/${name}.m`);
  const buses = network.buses.count;
  const result = await solve(network, options);
  const distance = error(name, result);
  const row = [name, String(buses), String(result.partition?.parts), rounds(result)];
  row.push(result.maxMismatch.toExponential(1), distance.toExponential(1));
  if (values.published) {
    const plain = await solve(network, { ...options, acceleration: 'none' });
    const elsewhere = plain.status === 'solved' && error(name, plain) > MOST_ERROR;
    row.push(plain.details?.spectralRadius.toFixed(4) ?? '', elsewhere ? 'another solution' : rounds(plain));
  }
  rows.push(row);
  if (result.status !== 'solved' || result.iterations > mostRounds(buses) || !(distance < MOST_ERROR))
    missed.push(name);
}
console.log(table(rows));
if (missed.length > 0) {
  console.error(`Too many rounds, or not the reference: ${missed.join(', ')}`);
  process.exitCode = 1;
}

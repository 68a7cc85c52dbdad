/** Compares a strategy's partitions with those of METIS, given the same weights: node build/metis.js [CASE ...] */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { partition, readCase, type PartitionOptions, type PartitionStrategy } from '../dist/index.js';
import { figure, percent, table } from '../dist/report/text.js';
import { LARGEST_CASES } from './cases.js';

const MOST_IMBALANCE = 0.1;
const MOST_CUT_RATIO = 1.3;
/** METIS takes whole weights, whose total must fit in 32 bits. */
const TOTAL_WEIGHT = 5e8;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    parts: { type: 'string', default: '2,8,32' },
    weights: { type: 'string', default: 'unit,admittance' },
    strategy: { type: 'string' },
    seed: { type: 'string', default: '1' },
  },
});
if (spawnSync('gpmetis', ['-help']).error) {
  console.error("gpmetis is not on the PATH. Debian's package metis has it.");
  process.exit(2);
}

/** gpmetis with its default options, on the very graph that the strategies divide. */
const metis: PartitionStrategy = (graph, { parts }) => {
  const buses = graph.nodes();
  const numberOf = new Map(buses.map((bus, at) => [bus, at + 1]));
  const weights = graph.mapEdges((_, { weight }) => weight);
  const scale = weights.every(Number.isInteger) ? 1 : TOTAL_WEIGHT / weights.reduce((total, each) => total + each);
  const lines = buses.map((bus) => {
    const edges = graph.mapEdges(bus, (edge, { weight }) => [
      numberOf.get(graph.opposite(bus, edge)),
      Math.max(1, Math.round(scale * weight)),
    ]);
    return [Math.round(2 * graph.getNodeAttribute(bus, 'work')), ...edges.flat()].join(' ');
  });
  const folder = mkdtempSync(join(tmpdir(), 'tearflow-'));
  try {
    const file = join(folder, 'graph');
    writeFileSync(file, `${graph.order} ${graph.size} 011\n${lines.join('\n')}\n`);
    execFileSync('gpmetis', [file, String(parts)]);
    const found = readFileSync(`${file}.part.${parts}`, 'utf8').split('\n');
    return new Map(buses.map((bus, at) => [bus, Number(found[at])]));
  } finally {
    rmSync(folder, { recursive: true });
  }
};

const rows = [['case', 'weights', 'parts', 'cut', 'gpmetis', 'ratio', 'imbalance', 'gpmetis']];
const missed: string[] = [];
for (const source of positionals.length > 0 ? positionals : LARGEST_CASES) {
  const network = await readCase(source);
  for (const weights of values.weights.split(',')) {
    for (const parts of values.parts.split(',').map(Number)) {
      const options = { parts, weights, strategy: values.strategy, seed: Number(values.seed) } as PartitionOptions;
      const ours = await partition(network, options);
      const theirs = await partition(network, { ...options, strategy: metis });
      const ratio = ours.cutWeight / theirs.cutWeight;
      const cuts = [ours, theirs].map(({ cutWeight }) => (weights === 'unit' ? String(cutWeight) : figure(cutWeight)));
      const imbalances = [ours, theirs].map(({ imbalance }) => percent(imbalance));
      rows.push([network.name, weights, String(parts), ...cuts, ratio.toFixed(2), ...imbalances]);
      if (ratio > MOST_CUT_RATIO || ours.imbalance > MOST_IMBALANCE) missed.push(`${network.name} ${weights} ${parts}`);
    }
  }
}
console.log(table(rows, 2));
if (missed.length > 0) {
  console.error(`Cut or imbalance too large: ${missed.join(', ')}`);
  process.exitCode = 1;
}

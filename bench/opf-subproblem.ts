/**
 * Times a case's first quadratic subproblem in tearflow's solver and in the packages highs and quadprog:
 * node build/opf-subproblem.js CASE ...
 *
 * tearflow's time includes finding the rows that matter and forming them. The packages are handed those rows.
 */
import { createRequire } from 'node:module';
import type { Highs, SparseMatrixInput } from 'highs';
import { readCase, type Network } from '../dist/index.js';
import { buildModel } from '../dist/network/model.js';
import { figure, table } from '../dist/report/text.js';
import { padded, WIDTH } from '../dist/studies/opf/dense/dense.js';
import { setUp } from '../dist/studies/opf/optimise.js';
import { ExactHessian, lagrangian } from '../dist/studies/opf/outer/hessians.js';
import { Merit } from '../dist/studies/opf/outer/merit.js';
import { along, Subproblem } from '../dist/studies/opf/outer/subproblem.js';
import { readCosts } from '../dist/studies/opf/problem/costs.js';
import { poseProblem } from '../dist/studies/opf/problem/problem.js';
import { findFleet } from '../dist/studies/opf/problem/stations.js';
import { median, sum } from '../dist/support/arrays.js';
import { Pace } from '../dist/support/pace.js';

const REPEATS = 3;
const MOST_SECONDS = 5;
/** A solve that takes longer than this is not repeated. */
const LONG_MS = 2000;

/** Minimise gradient . x + x . hessian . x / 2, with low <= x <= high and rows . x <= bounds. */
interface Programme {
  readonly hessian: number[][];
  readonly gradient: number[];
  readonly low: number[];
  readonly high: number[];
  readonly rows: number[][];
  readonly bounds: number[];
}

/** Gives the step, or why there is none. */
type Solver = () => Promise<ArrayLike<number> | string> | ArrayLike<number> | string;

const require = createRequire(import.meta.url);
const highs = await (require('highs') as () => Promise<Highs>)();
const quadprog = require('quadprog') as { solveQP(...data: unknown[]): { solution: number[]; message: string } };

async function firstSubproblem(network: Network): Promise<{ programme: Programme; own: Solver }> {
  const pace = new Pace(undefined);
  const fleet = findFleet(buildModel(network));
  const { context, start } = await setUp(poseProblem(fleet, {}), readCosts(network, fleet.units), {}, pace);
  const { problem, objective, sensitivities } = context;
  const { quantities } = start;
  const merit = new Merit(problem, objective);
  await sensitivities.moveTo(start);
  await new ExactHessian(context).prepare(start, new Map());
  const { gradient } = lagrangian(context, start, new Map());
  const subproblem = new Subproblem(sensitivities, merit.limits, (limit) => merit.priceOf(limit), pace);
  const own = async (): Promise<Float64Array> => {
    await sensitivities.factorHessian();
    await subproblem.pose(quantities, gradient, new Map());
    const direction = await subproblem.solve();
    if (direction?.excess.size !== 0) throw new Error('the packages cannot take a subproblem that must be relaxed');
    return direction.step;
  };
  await own();

  const { heap } = sensitivities.reducer.dense;
  const { controls } = problem;
  const entry = (row: number, column: number): number =>
    heap[
      sensitivities.inner.shared.layout.hessian +
        (column - (column % WIDTH)) * padded(controls.length) +
        WIDTH * row +
        (column % WIDTH)
    ];
  const cuts = subproblem.cuts.filter(({ limit }) => limit.price < Infinity);
  const programme = {
    hessian: controls.map((_, i) => controls.map((_, j) => entry(Math.min(i, j), Math.max(i, j)))),
    gradient: [...gradient],
    low: controls.map(({ low }, k) => low - start.controls[k]),
    high: controls.map(({ high }, k) => high - start.controls[k]),
    rows: cuts.map(({ quantity, first, second }) => {
      const weights = new Float64Array(quantities.length + 1);
      weights.set([first, second], quantity);
      return [...sensitivities.reducedGradient(weights.subarray(0, -1))];
    }),
    bounds: cuts.map((cut) => cut.limit.sign * cut.limit.bound - along(cut, quantities)),
  };
  return { programme, own };
}

function withHighs({ hessian, gradient, low, high, rows, bounds }: Programme): Solver {
  const compressed = (
    lines: number[][],
    from: (line: number) => number,
  ): Pick<SparseMatrixInput, 'starts' | 'indices' | 'values'> => {
    const kept = lines.map((line, k) => [...line.keys()].filter((at) => at >= from(k) && line[at] !== 0));
    const starts = [0];
    for (const { length } of kept) starts.push(starts[starts.length - 1] + length);
    return { starts, indices: kept.flat(), values: kept.flatMap((places, k) => places.map((at) => lines[k][at])) };
  };
  const shape = { numCols: gradient.length, numRows: rows.length };
  const data = {
    ...shape,
    colCost: gradient,
    colLower: low,
    colUpper: high,
    rowLower: bounds.map(() => -highs.infinity),
    rowUpper: bounds,
    matrix: { format: 'csr', ...shape, ...compressed(rows, () => 0) },
    hessian: { format: 'triangular', dimension: gradient.length, ...compressed(hessian, (column) => column) },
  } as const;
  return () =>
    highs.withModel(data, (model) => {
      model.options.set({ output_flag: false, time_limit: MOST_SECONDS });
      try {
        model.run();
      } catch {
        return 'error';
      }
      const status = model.getModelStatus();
      const [name] = Object.entries(highs.constants.modelStatus).find(([, code]) => code === status) ?? [];
      return name === 'optimal' ? model.getSolution().colValue : String(name);
    });
}

/** Its arrays count from 1, its rows are columns that point the other way, and it overwrites what it is given. */
function withQuadprog({ hessian, gradient, low, high, rows, bounds }: Programme): Solver {
  const unit = (at: number, sign: number): number[] => gradient.map((_, k) => (k === at ? sign : 0));
  const all = [
    ...rows.map((row, k) => ({ row, bound: bounds[k] })),
    ...low.map((value, k) => ({ row: unit(k, -1), bound: -value })),
    ...high.map((value, k) => ({ row: unit(k, 1), bound: value })),
  ].filter(({ bound }) => bound < Infinity);
  const negated = (values: number[]): number[] => [0, ...values.map((value) => -value)];
  const columns = [[], ...gradient.map((_, k) => negated(all.map(({ row }) => row[k])))];
  return () => {
    const copy = [[], ...hessian.map((line) => [0, ...line])];
    const { solution, message } = quadprog.solveQP(
      copy,
      negated(gradient),
      columns,
      negated(all.map(({ bound }) => bound)),
    );
    return message || solution.slice(1);
  };
}

function valueAt({ hessian, gradient }: Programme, x: ArrayLike<number>): number {
  return sum(gradient.map((slope, i) => x[i] * (slope + sum(hessian[i].map((entry, j) => entry * x[j])) / 2)));
}

const lines = [['case', 'controls', 'rows', 'tearflow ms', 'quadprog ms', 'highs ms', 'largest gap']];
for (const file of process.argv.slice(2)) {
  const network = await readCase(file);
  const { programme, own } = await firstSubproblem(network);
  const runs = [own, withQuadprog(programme), withHighs(programme)].map((solve) => ({
    solve,
    times: [] as number[],
    value: NaN,
    failure: '',
  }));
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const run of runs.filter(({ failure, times }) => !failure && !(times[0] > LONG_MS))) {
      const began = performance.now();
      const step = await run.solve();
      run.times.push(performance.now() - began);
      if (typeof step === 'string') run.failure = `${step} after `;
      else run.value = valueAt(programme, step);
    }
  }
  const gap = Math.max(...runs.map(({ value, failure }) => (failure ? 0 : Math.abs(value / runs[0].value - 1))));
  const times = runs.map(({ failure, times }) => failure + figure(median(times)));
  lines.push([
    network.name,
    String(programme.gradient.length),
    String(programme.rows.length),
    ...times,
    gap.toExponential(0),
  ]);
}
console.log(table(lines));

import { describe, expect, test } from 'vitest';
import { readCase, solve } from '../../src/index.js';
import { hasShared } from '../helpers/needs.js';
import { largestGap, randomNetwork, twoBus, worstImbalance } from '../helpers/networks.js';
import { reference, sharedCase } from '../helpers/shared.js';

const PERTURBING = ['local-search', 'linear-perturbation'];
const ALGORITHMS = [1, 2].map((algorithm) => ({ method: 'variable-metric', algorithm }));
const METHODS = [...ALGORITHMS, ...['hessian-newton', ...PERTURBING, 'sor', 'broyden'].map((method) => ({ method }))];
const stagg5 = await readCase('stagg5');

async function expectNewtonsAnswer(network, options, gap = 1e-6) {
  const { method, algorithm, p, ...common } = options;
  const expected = await solve(network, { ...common, method: 'newton', start: 'estimate' });
  const result = await solve(network, { start: 'flat', method, algorithm, p, ...common });
  expect(result).toMatchObject({ status: 'solved', method });
  expect(largestGap(result.vm, expected.vm)).toBeLessThan(gap);
  expect(worstImbalance(network, result, options.loadScale)).toBeLessThan(1e-5);
  return result;
}

describe.each([...METHODS, { method: 'steepest-descent' }])('%o', (options) => {
  test('solves stagg5 from a flat start, and counts its evaluations', async () => {
    const { details, iterations } = await expectNewtonsAnswer(stagg5, options);
    expect(details.functionEvaluations).toBeGreaterThan(iterations);
  });

  test('never hands over, and never calls an unsolvable case solved', async () => {
    const result = await solve(twoBus({ p: 6, q: 0, x: 0.1 }), { ...options, start: 'flat', maxIterations: 50 });
    expect(result).toMatchObject({ status: 'not-converged', method: options.method, diagnosis: undefined });
  });
});

describe.each(METHODS)('%o', (options) => {
  test.each([1, 2])('solves random network %i, with its taps, shifts and voltage-dependent loads', (seed) =>
    expectNewtonsAnswer(randomNetwork(12, seed), options),
  );

  test('keeps to reactive limits and shares the slack', async () => {
    const network = randomNetwork(12, 5);
    network.generators.qMax.fill(0.02);
    network.generators.qMin.fill(-0.02);
    network.generators.pMax.fill(1);
    const { controls } = await expectNewtonsAnswer(network, { ...options, qLimits: true, distributedSlack: true });
    expect(controls.atLimit).not.toEqual([]);
  });
});

test.each([1.5, 3])('variable-metric minimises the sum of powers %d', (p) =>
  expectNewtonsAnswer(stagg5, { method: 'variable-metric', p }),
);

test('variable-metric solves a network too large for a dense matrix', async () => {
  await expectNewtonsAnswer(await readCase('grid1k'), { method: 'variable-metric' });
});

test('on jeng13 sor fails, and both variable-metric algorithms converge', async () => {
  const network = await readCase('jeng13');
  expect((await solve(network, { method: 'sor', start: 'flat' })).status).toBe('not-converged');
  for (const options of ALGORITHMS) await expectNewtonsAnswer(network, options);
});

test.each(PERTURBING)('%s has mismatches that never rise, and a seed fixes them', async (method) => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => solve(stagg5, { method, start: 'random', seed })),
  );
  const sizes = first.history.map(({ maxMismatch }) => maxMismatch);
  expect(first.status).toBe('solved');
  expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  expect(again.history).toEqual(first.history);
  expect(other.history).not.toEqual(first.history);
});

test('an option of another method brings a warning, and one out of range an error', async () => {
  expect((await solve(stagg5, { method: 'broyden', omega: 1.2 })).warnings.join()).toMatch(/omega is for sor/);
  for (const options of [{ omega: 2 }, { p: 1 }, { algorithm: 3 }]) {
    await expect(solve(stagg5, options)).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  }
});

test('a slow method stops when asked', async () => {
  const stop = new AbortController();
  const onProgress = ({ iteration }) => iteration === 3 && stop.abort();
  const solving = solve(await readCase('grid1k'), { method: 'sor', signal: stop.signal, onProgress });
  await expect(solving).rejects.toMatchObject({ code: 'ABORTED' });
});

test
  .skipIf(!hasShared)
  .each([
    ...METHODS.map((options) => ['case30', options]),
    ...[...ALGORITHMS, { method: 'hessian-newton' }].map((options) => ['case118', options]),
    ...PERTURBING.map((method) => ['case118', { method, tolerance: 1e-5 }]),
    ['case57', { method: 'local-search' }],
  ])('%s reaches the reference from a flat start by %o', async (name, options) => {
  const { status, vm, va } = await solve(await readCase(sharedCase(name)), { ...options, start: 'flat' });
  const rows = reference(`voltages/${name}.csv`).map(Object.values);
  const gap = options.tolerance ? 1e-3 : 1e-6;
  expect(status).toBe('solved');
  expect(
    largestGap(
      vm,
      rows.map((row) => row[1]),
    ),
  ).toBeLessThan(gap);
  expect(
    (largestGap(
      va,
      rows.map((row) => row[2]),
    ) *
      Math.PI) /
      180,
  ).toBeLessThan(gap);
});

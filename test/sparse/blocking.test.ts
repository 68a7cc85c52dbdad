import { expect, test } from 'vitest';
import { generate, solve } from '../../src/index.js';
import { makePlan } from '../../src/methods/newton/plan.js';
import { networkGraph } from '../../src/network/graph.js';
import { largestGap } from '../helpers/networks.js';

test('a large subnetwork is swept in blocks, with the same fill and the same answer', async () => {
  const network = await generate({ buses: 36_000 });
  const [blocked, whole] = [true, false].map((blocks) => makePlan(networkGraph(network), undefined, 1, 0, blocks));
  expect(blocked.shared.stages.length).toBeGreaterThan(4);
  expect(blocked.pattern.rows.length).toBe(whole.pattern.rows.length);

  const unblocked = await solve(network, { parts: 4, workers: 1 });
  for (const options of [{ method: 'newton' }, { workers: 2 }]) {
    const result = await solve(network, options);
    expect(result.iterations).toBe(unblocked.iterations);
    expect(largestGap(result.va, unblocked.va)).toBeLessThan(1e-8);
  }
});

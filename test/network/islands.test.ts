import { expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { stateLines } from '../../src/report/state-text.js';
import { networkOf, worstImbalance } from '../helpers/networks.js';

const lines = (...ends) => ends.map(([from, to]) => ({ from, to, x: 0.1 }));
const slacksOf = ({ islands }) => islands.map(({ slacks }) => slacks.map(({ bus, p }) => [bus, Math.round(p)]));

test('each island with generation gets a slack, and one without is dead', async () => {
  const network = networkOf({
    buses: [
      { type: 3, loadP: 0.1 },
      { type: 2 },
      { type: 2, loadP: 0.4 },
      { loadP: 0.2 },
      { currentLoadP: 0.05 },
      { type: 2, loadP: 0.3 },
      { type: 4, loadP: 9 },
    ],
    generators: [{ bus: 0 }, { bus: 1, p: 0.1, pMax: 1 }, { bus: 2, pMax: 2 }, { bus: 5, vSetpoint: 1.04 }],
    branches: lines([1, 2], [3, 4], [0, 6]),
  });
  const result = await solve(network, { loadScale: 2 });
  expect(slacksOf(result)).toEqual([[[1, 20]], [[3, 70]], [], [[6, 60]]]);
  expect(result.islands[2]).toEqual({ firstBus: 4, busCount: 2, slacks: [], lostLoadMw: 50 });
  expect([...result.vm.slice(3)]).toEqual([0, 0, 1.04, 0]);
  expect(result.warnings.join()).toContain('Bus 3, 6 became the slack');
  expect(stateLines(network, result).Islands).toContain('2 buses from bus 4: dead, 50.000 MW of load lost');
  expect(worstImbalance(network, result, 2)).toBeLessThan(1e-5);
});

test('with no slack at all, the first generator bus is taken', async () => {
  const buses = [{ loadP: 0.5 }, { type: 2 }, { type: 2 }];
  const generators = [
    { bus: 1, pMax: 1 },
    { bus: 2, p: 0.2, pMax: 5 },
  ];
  expect(slacksOf(await solve(networkOf({ buses, generators, branches: lines([0, 1], [0, 2]) })))).toEqual([[[2, 30]]]);
});

test('a slack with no generator yields to a generator bus, and is otherwise a source', async () => {
  const buses = [
    { type: 3, vm: 1.03 },
    { type: 2, loadP: 0.5 },
  ];
  const branches = lines([0, 1]);
  expect(slacksOf(await solve(networkOf({ buses, generators: [{ bus: 1 }], branches })))).toEqual([[[2, 50]]]);
  const source = await solve(networkOf({ buses, branches }));
  expect(slacksOf(source)).toEqual([[[1, 50]]]);
  expect(source.vm[0]).toBe(1.03);
  expect(source.warnings.join()).toContain('Slack bus 1 has no generator');
});

test('a slack whose generators are out of service supplies nothing', async () => {
  const buses = [{ type: 3 }, { loadP: 0.5 }, { type: 3 }];
  const generators = [{ bus: 0, inService: 0 }, { bus: 2 }];
  const result = await solve(networkOf({ buses, generators, branches: lines([0, 1]) }));
  expect(result.islands[0]).toMatchObject({ slacks: [], lostLoadMw: 50 });
});

test('several slacks in one island each hold their angle', async () => {
  const buses = [{ type: 3 }, { type: 3, va: -0.05 }];
  const result = await solve(networkOf({ buses, generators: [{ bus: 0 }, { bus: 1 }], branches: lines([0, 1]) }));
  expect(result.generators[0].p).toBeCloseTo((100 * Math.sin(0.05)) / 0.1, 8);
  expect(slacksOf(result)).toEqual([
    [
      [1, 50],
      [2, -50],
    ],
  ]);
});

test('a network with no source is not called solved', async () => {
  const network = networkOf({ buses: [{ loadP: 0.5 }, {}], branches: lines([0, 1]) });
  await expect(solve(network)).rejects.toMatchObject({
    code: 'INVALID_CASE',
    message: expect.stringContaining('every bus is dead'),
  });
});

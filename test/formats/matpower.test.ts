import fc from 'fast-check';
import { expect, test } from 'vitest';
import { interpret } from '../../src/formats/matlab/interpret.js';
import { parseMatpower } from '../../src/formats/matpower/read.js';
import { readCase, solve, writeCase } from '../../src/index.js';
import { scratch } from '../helpers/command.js';
import { largestGap } from '../helpers/networks.js';

const file = scratch();
const CASE = `function mpc = tiny
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  10 3 0 0 0 0 1 1 0 20 1 1.1 0.9;
  4 1 50 20 0 0 1 1 0 20 1 1.1 0.9;
];
mpc.gen = [10 0 0 99 -99 1.02 100 1 99 0];
mpc.branch = [
  10 4 0.4 0.8 0 0 0 0 0 0 1 -360 360;
];
`;
const parse = (text) => parseMatpower(text, 'tiny', 'tiny.m');

test('cells may hold arithmetic, and blanks decide what a minus sign means', () => {
  const { buses } = parse(CASE.replace('4 1 50 20 0 0', '4 1 100/sqrt(4) 30 - 10 2^3 -5'));
  expect([buses.loadP[1], buses.loadQ[1], buses.shuntG[1], buses.shuntB[1]]).toEqual([0.5, 0.2, 0.08, -0.05]);
});

test('conversions after the tables apply, and so does only the live arm of an if', () => {
  const { branches, buses } = parse(`${CASE}
    [F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
    ohms = mpc.bus(1, 10)^2 / mpc.baseMVA;
    mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / ohms;
    if ohms > 5
      mpc.bus(2, 3) = 1;
    else
      mpc.bus(2, 3) = 2;
    end`);
  expect([branches.r[0], branches.x[0], buses.loadP[1]]).toEqual([0.1, 0.2, 0.02]);
});

test.each([
  ['an unknown function', `${CASE}mpc = scale_load(2, mpc);`, /^tiny.m:12: .*scale_load/],
  ['a loop', `${CASE}for k = 1:2\n mpc.bus(k, 3) = 0;\nend`, /^tiny.m:12: .*for/],
  ['a truncated table', CASE.slice(0, -4), /^tiny.m:9: .*truncated/],
  ['an unknown bus', CASE.replace('10 4 0.4', '10 5 0.4'), /^tiny.m:10: .*unknown bus 5/],
  ['a repeated bus', CASE.replace('4 1 50', '10 1 50'), /^tiny.m:6: .*10 is repeated.*line 5/],
  ['a NaN', CASE.replace('0.4 0.8', '0.4 NaN'), /^tiny.m:10: .*NaN for its reactance/],
  ['a short row', CASE.replace('50 20 0', '50 20'), /^tiny.m:6: .*12 values/],
])('%s is refused with its line', (_, text, message) => expect(() => parse(text)).toThrow(message));

test('numbers are read exactly, in every notation, across many windows of text', () => {
  const doubles = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 7, numRuns: 3000 });
  const rows = doubles.map((value, k) => {
    const modest = Math.sin(k) * 10 ** ((k % 40) - 20);
    return [String(value), modest.toExponential(k % 17), modest.toFixed(k % 20), `+${k}.`, `-.${k}E+2`];
  });
  const text = `x = [\n${rows.map((row, k) => row.join(k % 2 ? '\t' : ', ') + (k % 7 ? ';' : ' % note')).join('\n')}\n];`;
  const { data, lines } = interpret(text, new Map()).variables.get('x');
  expect([...data]).toEqual(rows.flat().map(Number));
  expect(lines[2999]).toBe(3001);
});

test('a written case reads back as the same network', async () => {
  const network = await readCase('grid100');
  await writeCase(network, file('copy.m'));
  const copy = await readCase(file('copy.m'));
  expect(copy.costs).toEqual(network.costs);
  expect(copy.branches).toEqual(network.branches);
  expect(largestGap((await solve(copy)).va, (await solve(network)).va)).toBeLessThan(1e-10);
});

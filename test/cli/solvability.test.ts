import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeCase } from '../../src/index.js';
import { scratch, tearflow } from '../helpers/command.js';
import { networkOf } from '../helpers/networks.js';

const file = scratch();

test('solve says that there is no solution, with status 1', async () => {
  const { status, stdout } = await tearflow('solve', 'stagg5', '--load-scale', '4');
  expect(status).toBe(1);
  expect(stdout).toMatch(/no solution.*not proof.*Distance.*Relieve +bus 5.*Servable +75\.88%/s);
});

test('nearest prints its document, and writes a case that solves', async () => {
  const { status, stdout } = await tearflow(
    'nearest',
    'stagg5',
    '--load-scale',
    '3.5',
    '--adjustable',
    '4,5',
    '--json',
    '--out',
    file('adjusted.m'),
  );
  expect(status).toBe(0);
  const document = JSON.parse(stdout);
  expect(document).toMatchObject({ formatVersion: 1, status: 'no-solution', adjustments: [{ bus: 5 }, { bus: 4 }] });
  const solved = JSON.parse((await tearflow('solve', file('adjusted.m'), '--json')).stdout);
  expect(solved.status).toBe('solved');
  expect(solved.buses[4].vm).toBeCloseTo(document.buses[4].vm, 6);
});

test('nearest writes no case when it has found none', async () => {
  const star = networkOf({
    buses: [{ type: 3 }, { loadP: 8 }, { loadP: 1 }],
    generators: [{ bus: 0 }],
    branches: [1, 2].map((to) => ({ from: 0, to, x: 0.1 })),
  });
  await writeCase(star, file('star.m'));
  const { status, stderr } = await tearflow('nearest', file('star.m'), '--adjustable', '3', '--out', file('none.m'));
  expect([status, existsSync(file('none.m'))]).toEqual([1, false]);
  expect(stderr).toMatch(/was not written/);
});

test('loadability prints the limit, and writes the curve', async () => {
  const { status, stdout } = await tearflow(
    'loadability',
    'stagg5',
    '--bus',
    '4',
    '--curve',
    'qv',
    '--out',
    file('qv.csv'),
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/critical multiplier is 3\.035296.*Q-V curve of bus 4/s);
  expect(readFileSync(file('qv.csv'), 'utf8')).toMatch(/^q,vm,branch\n.*,upper\n.*,lower\n$/s);
});

test.each([
  ['nearest', '--adjustable', '4;5'],
  ['loadability', '--bus', '6'],
])('%s %s %s is bad usage', async (command, ...flags) => {
  expect((await tearflow(command, 'stagg5', ...flags)).status).toBe(2);
});

/** Times the whole `solve` command on tilings of a case, turn by turn: node build/scale.js [CASE.m] [--copies 1,11,109] */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figure, table } from '../dist/report/text.js';
import { median } from '../dist/support/arrays.js';
import { runCommand } from './command.js';
import { SHARED } from './native.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { copies: { type: 'string', default: '1,11,109' }, turns: { type: 'string', default: '3' } },
});
const [base = `${SHARED}/cases/matpower/case9241pegase.m`] = positionals;
const folder = mkdtempSync(join(tmpdir(), 'tearflow-'));
try {
  const files = values.copies.split(',').map((copies) => {
    if (copies === '1') return base;
    const file = join(folder, `${copies}.m`);
    runCommand('generate', '--tile', base, '--copies', copies, '--out', file);
    return file;
  });
  const turns = Array.from({ length: Number(values.turns) }, () => files.map((file) => runCommand('solve', file)));
  const rows = files.map((_, at) => {
    const runs = turns.map((turn) => turn[at]);
    const phaseMs = (phase: string): number =>
      median(runs.map(({ stdout }) => Number(new RegExp(`Time .*${phase} ([\\d.]+)`).exec(stdout)![1])));
    const times = [median(runs.map(({ ms }) => ms)), ...['read', 'prepare', 'iterate'].map(phaseMs)];
    return [
      /([\d,]+) buses/.exec(runs[0].stdout)![1],
      ...[...times, Math.max(...runs.map(({ megabytes }) => megabytes))].map(figure),
    ];
  });
  console.log(table([['buses', 'command ms', 'read', 'prepare', 'iterate', 'peak MB'], ...rows], 0));
} finally {
  rmSync(folder, { recursive: true });
}

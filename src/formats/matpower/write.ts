/** The writer for MATPOWER version 2 .m files. */
import type { Network } from '../../network/network.js';
import type { TableName } from '../../network/validate.js';
import { columnOf, inFileUnits, LAYOUTS, scaleOf } from './columns.js';

/**
 * Of a network that `foldForMatpower` has been over. It comes in pieces, so that no one string holds a large case.
 * MATLAB wants `name` to be the file's own.
 */
export function* formatMatpower(network: Network, name: string = network.name): Generator<string> {
  const identifier = name.replace(/\W/g, '_').replace(/^(?![A-Za-z])/, 'case_');
  yield `function mpc = ${identifier}\n`;
  for (const warning of network.warnings) yield `% ${oneLine(warning)}\n`;
  yield `mpc.version = '2';\nmpc.baseMVA = ${network.baseMva};\n`;
  yield* formatTable(network, 'buses');
  yield* formatTable(network, 'generators');
  yield* formatTable(network, 'branches');
  if (network.dcLines.count > 0) yield* formatTable(network, 'dcLines', (row) => dcLineTail(network, row));
  if (network.costs.length > 0) {
    yield '\nmpc.gencost = [\n';
    const width = network.costs.reduce((most, row) => Math.max(most, row.length), 0);
    for (const row of network.costs) yield formatRow([...row, ...new Array<number>(width - row.length).fill(0)]);
    yield '];\n';
  }
  if (network.buses.name.length > 0) {
    yield '\nmpc.bus_name = {\n';
    for (const text of network.buses.name) yield `\t'${oneLine(text).replaceAll("'", "''")}';\n`;
    yield '};\n';
  }
}

function* formatTable(network: Network, table: TableName, tail?: (row: number) => number[]): Generator<string> {
  const { field, columns } = LAYOUTS[table];
  const readers = columns.map(([, key, unit]): ((row: number) => number) => {
    const column = columnOf(network[table], key);
    const scale = scaleOf(unit, network.baseMva);
    if (unit === 'bus') return (row) => network.buses.id[column[row]];
    // MATPOWER marks a line, as against a transformer, by a ratio of 0.
    if (key === 'tap') return (row) => (column[row] === 1 ? 0 : column[row]);
    return (row) => inFileUnits(column[row], scale);
  });
  yield `\n%\t${columns.map(([heading]) => heading).join('\t')}\nmpc.${field} = [\n`;
  for (let row = 0; row < network[table].count; row++) {
    yield formatRow([...readers.map((read) => read(row)), ...(tail?.(row) ?? [])]);
  }
  yield '];\n';
}

/** The remaining columns, with limits and losses that pin the line to its schedule. */
function dcLineTail({ dcLines, buses, baseMva }: Network, row: number): number[] {
  const [sent, received, qFrom, qTo] = [
    -dcLines.pFrom[row],
    dcLines.pTo[row],
    dcLines.qFrom[row],
    dcLines.qTo[row],
  ].map((value) => inFileUnits(value, baseMva));
  const setpoints = [buses.vm[dcLines.from[row]], buses.vm[dcLines.to[row]]];
  return [...setpoints, sent, sent, qFrom, qFrom, qTo, qTo, sent - received, 0];
}

function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

function formatRow(values: readonly number[]): string {
  return `\t${values.join('\t').replaceAll('Infinity', 'Inf')};\n`;
}

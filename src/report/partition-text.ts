import type { PartitionResult } from '../studies/partition.js';
import { counted } from '../support/text.js';
import { figure, labelled, percent, table } from './text.js';

const MOST_LISTED = 16;

export function partitionText(result: PartitionResult): string {
  const { strategy, weights, parts, subnetworks, cutBranches, cutWeight, fill, untornFill } = result;
  const buses = (count: number): string => counted(count, 'bus', 'buses');
  const summary = labelled({
    cut: counted(cutBranches, 'branch', 'branches') + (weights === 'unit' ? '' : `, ${figure(cutWeight)} p.u.`),
    interface: `${buses(result.interfaceBuses)}, ${result.coordinatorBuses} of them the coordinator's`,
    imbalance: `${percent(result.imbalance)} more work in the largest part than in the mean`,
    modularity: result.modularity.toFixed(3),
    fill: `${counted(fill, 'pair')} of buses, against ${counted(untornFill, 'pair')} untorn`,
    coordinator: `${percent(result.coordinatorShare)} of the work`,
    'critical path': `${percent(result.criticalPathShare)} of the work`,
  });
  const rows = subnetworks
    .slice(0, MOST_LISTED)
    .map(({ part, buses, workShare }) => [`  ${part}`, String(buses), percent(workShare)]);
  const rest = parts > MOST_LISTED ? `  and ${parts - MOST_LISTED} more; --json lists them all\n` : '';
  const heading = `${result.case}: ${buses(result.buses.length)} in ${counted(parts, 'part')} (${strategy}, ${weights} weights)`;
  return `${heading}\n${summary}\n${table([['  part', 'buses', 'work'], ...rows])}${rest}`;
}

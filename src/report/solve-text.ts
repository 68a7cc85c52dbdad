/** The summary of a load flow that a person reads. */
import type { SolveResult } from '../methods/result.js';
import type { Network } from '../network/network.js';
import type { TreeSummary } from '../partition/tree.js';
import { counted, listSome } from '../support/text.js';
import { stateLines } from './state-text.js';
import { figure, labelled } from './text.js';

export function solveText(network: Network, result: SolveResult, readMs: number): string {
  const { buses, branches, generators } = network;
  const { status, iterations, maxMismatch, timings } = result;
  const solved = status === 'solved';
  const verdict = solved ? 'solved in' : `${status.replace('-', ' ')} after`;
  const details = labelled({
    Reason: result.reason,
    Network: `${counted(buses.count, 'bus', 'buses')}, ${counted(branches.count, 'branch', 'branches')}, ${counted(generators.count, 'generator')}`,
    Method: `${result.method} on ${counted(result.workers, 'worker')}, from the ${result.start} start`,
    Partition: result.partition && partitionLine(result.partition),
    Details: Object.entries(result.details ?? {}).map(([name, value]) => `${name} ${Number(value.toPrecision(6))}`),
    Mismatch: `${maxMismatch.toExponential(1)} p.u.`,
    ...(solved ? stateLines(network, result) : { 'Worst buses': worstBusLines(result) }),
    Time: `read ${figure(readMs)}, prepare ${figure(timings.prepareMs)}, start ${figure(timings.startMs)}, iterate ${figure(timings.iterateMs)} ms`,
  });
  return `${network.name}: ${verdict} ${counted(iterations, 'iteration')}\n${details}`;
}

function partitionLine({ parts, interiorBuses, interfaceBuses }: TreeSummary): string {
  const interfaces = counted(interfaceBuses, 'interface bus', 'interface buses');
  return `${counted(parts, 'subnetwork')} of ${listSome(interiorBuses, 8)} buses; ${interfaces}`;
}

function worstBusLines({ worstBuses }: SolveResult): string[] {
  return worstBuses.map(({ bus, p, q }) => `bus ${bus}: ${p.toPrecision(4)} MW, ${q.toPrecision(4)} Mvar unbalanced`);
}

/** The summary of a load flow that a person reads. */
import type { SolveResult } from '../methods/result.js';
import type { Network } from '../network/network.js';
import type { Violation } from '../network/violations.js';
import type { TreeSummary } from '../partition/tree.js';
import { counted, listSome } from '../support/text.js';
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

function stateLines(network: Network, { vm, lossMw, violations }: SolveResult): Record<string, string | string[]> {
  let lowest = vm.findIndex((value) => value > 0);
  let highest = lowest;
  for (let bus = 0; bus < vm.length; bus++) {
    if (vm[bus] > 0 && vm[bus] < vm[lowest]) lowest = bus;
    if (vm[bus] > vm[highest]) highest = bus;
  }
  const at = (bus: number): string => `${vm[bus].toFixed(4)} p.u. at bus ${network.buses.id[bus]}`;
  const worstOfEachKind = (['voltage', 'flow', 'reactive'] as const).flatMap((kind) => {
    const found = violations.filter((violation) => violation.kind === kind);
    return found.length > 0
      ? [`${counted(found.length, `${kind} limit`)}; worst ${describeViolation(network, found[0])}`]
      : [];
  });
  return {
    Losses: `${lossMw.toFixed(3)} MW`,
    Voltages: lowest < 0 ? 'no bus is live' : `from ${at(lowest)} to ${at(highest)}`,
    Violations: worstOfEachKind.length > 0 ? worstOfEachKind : 'none',
  };
}

export function describeViolation({ buses, branches }: Network, violation: Violation): string {
  const { kind, bus, branch = 0, generator, value, limit } = violation;
  if (kind === 'voltage') return `bus ${bus}, ${value.toFixed(4)} p.u. against ${limit}`;
  const amounts = `${value.toFixed(1)} ${kind === 'flow' ? 'MVA' : 'Mvar'} against ${limit.toFixed(1)}`;
  if (kind === 'reactive') return `generator ${generator} (bus ${bus}), ${amounts}`;
  return `branch ${branch} (bus ${buses.id[branches.from[branch - 1]]} to ${buses.id[branches.to[branch - 1]]}), ${amounts}`;
}

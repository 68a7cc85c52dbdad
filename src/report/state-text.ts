/** The lines that describe a solved state. */
import type { OperatingPoint } from '../methods/operating-point.js';
import type { Network } from '../network/network.js';
import type { Violation } from '../network/violations.js';
import { counted } from '../support/text.js';

export function stateLines(
  network: Network,
  { vm, lossMw, violations }: OperatingPoint,
): Record<string, string | string[]> {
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

/** What the user is told in words: what the problem leaves out, and why it was not solved. */
import { sourceOf, type Model } from '../../network/model.js';
import { BusType } from '../../network/network.js';
import { sum } from '../../support/arrays.js';
import { counted, listSome } from '../../support/text.js';
import type { Check } from './check.js';
import type { Optimum } from './optimise.js';
import type { OpfOptions } from './options.js';
import type { Problem } from './problem/problem.js';

export function warningsFor(model: Model, { units, controls }: Problem, options: OpfOptions): string[] {
  const { generators, branches, warnings } = sourceOf(model);
  const { pMin, pMax, qMin, qMax, regulated } = generators;
  const rows = (list: readonly number[]): string => listSome(list.map((row) => row + 1));
  const loads = units.filter((unit) => pMin[unit] < 0 && pMax[unit] === 0 && (qMin[unit] !== 0 || qMax[unit] !== 0));
  const remote = units.filter((unit) => regulated[unit] >= 0 && regulated[unit] !== generators.bus[unit]);
  const ties = model.merged?.ties.filter((row) => branches.rateA[row] > 0) ?? [];
  const lacks = (kind: string): boolean => !controls.some((control) => control.kind === kind);
  return [
    ...warnings,
    loads.length > 0 &&
      `Generator ${rows(loads)} is a dispatchable load. Its P and Q move apart, not at the fixed power factor that MATPOWER keeps.`,
    remote.length > 0 &&
      `Generator ${rows(remote)} regulates another bus. In the dispatched case it holds its own, at the voltage found for it.`,
    ties.length > 0 && `Branch ${rows(ties)} has no impedance, so its rating is checked afterwards but not kept to.`,
    (options.taps ?? options.tapRange) &&
      lacks('tap') &&
      'No branch in service has a tap ratio other than 1, so no tap is a control.',
    (options.shifts ?? options.shiftRange) &&
      lacks('shift') &&
      'No branch in service has a phase shift, so no shift is a control.',
  ].filter((note) => typeof note === 'string');
}

export function reasonFor({ verdict, problem }: Optimum, { violations }: Check): string {
  const unreached = unreachedLoad(problem);
  if (unreached) return unreached;
  if (verdict === 'out-of-iterations') return 'the iteration limit was reached';
  if (verdict === 'stalled') return 'no step lowers the penalty function, yet the point is not an optimum';
  if (verdict === 'optimal')
    return `an ordinary load flow of the dispatch breaks ${counted(violations.length, 'limit')}`;
  const unbalanced = violations.filter(({ kind }) => kind === 'balance');
  const lack = sum(unbalanced.map(({ value }) => value)).toFixed(1);
  const broken = `the nearest dispatch found breaks ${counted(violations.length - unbalanced.length, 'limit')}`;
  const balance = unbalanced.length > 0 ? ` and leaves ${lack} MVA unbalanced` : '';
  return [shortfall(problem), broken + balance].filter(Boolean).join('; ');
}

/** Says so if any load lies in an island that has no generator. */
export function unreachedLoad({ model }: Problem): string | undefined {
  const { buses, baseMva } = model.network;
  const { loadP, loadQ, currentLoadP, currentLoadQ, admittanceLoadP, admittanceLoadQ } = buses;
  const columns = [loadP, loadQ, currentLoadP, currentLoadQ, admittanceLoadP, admittanceLoadQ];
  const dead = [...buses.id.keys()].filter(
    (bus) =>
      model.roles.role[bus] === BusType.isolated &&
      buses.type[bus] !== BusType.isolated &&
      columns.some((column) => column[bus] !== 0),
  );
  if (dead.length === 0) return undefined;
  const megawatts = baseMva * sum(dead.map((bus) => loadP[bus] + currentLoadP[bus] + admittanceLoadP[bus]));
  return `no generator reaches ${megawatts.toFixed(1)} MW of load, at bus ${listSome(dead.map((bus) => buses.id[bus]))}`;
}

function shortfall({ model, units }: Problem): string | undefined {
  const { buses, generators, baseMva } = model.network;
  const load = baseMva * sum(buses.loadP.filter((_, bus) => model.roles.role[bus] !== BusType.isolated));
  const capacity = baseMva * sum(units.map((unit) => generators.pMax[unit]));
  return load > capacity
    ? `the load is ${load.toFixed(1)} MW, and the generators can give ${capacity.toFixed(1)}`
    : undefined;
}

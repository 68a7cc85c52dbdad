/** What an outage does to a network before anything is solved: its model, its islands, and what is cut off. */
import { buildAdmittance } from '../../network/admittance.js';
import { networkGraph } from '../../network/graph.js';
import { buildModel, sourceOf, withoutTies, type Model } from '../../network/model.js';
import { BusType, type Network } from '../../network/network.js';
import { assignRoles } from '../../network/roles.js';

/** Rows, counted from 0. */
export interface Change {
  readonly branches: readonly number[];
  readonly generators: readonly number[];
}

export interface Separation {
  /** Whether buses that were joined no longer are. */
  readonly splits: boolean;
  /** At 1 p.u., on the buses that no generator reaches any more. */
  readonly lostLoadMw: number;
  /** The base output of the generators that were taken out, or cut off from the largest part of their island. */
  readonly lostGenerationMw: number;
  /** Cut off likewise, but still served by generators of its own. */
  readonly islandedLoadMw: number;
  /** The buses that became a slack, where any did. */
  readonly newSlacks?: readonly number[];
}

export const NO_SEPARATION: Separation = { splits: false, lostLoadMw: 0, lostGenerationMw: 0, islandedLoadMw: 0 };

export function changedNetwork(network: Network, change: Change): Network {
  const without = <T extends { inService: Uint8Array }>(table: T, rows: readonly number[]): T => {
    const inService = table.inService.slice();
    for (const row of rows) inService[row] = 0;
    return { ...table, inService };
  };
  const { branches, generators } = network;
  return {
    ...network,
    branches: without(branches, change.branches),
    generators: without(generators, change.generators),
  };
}

/** It keeps the base topology, and so the plan, unless the outage changes which buses are merged. */
export function changedModel(base: Model, change: Change): Model {
  const source = changedNetwork(sourceOf(base), change);
  const { network, merged } = withoutTies(source);
  if (base.merged && !base.merged.into.every((leader, bus) => leader === merged?.into[bus])) return buildModel(source);
  const { topology } = base;
  const roles = assignRoles(network, networkGraph(network));
  return { network, merged, topology, admittance: buildAdmittance(network, topology), roles };
}

/** The part of a model that tells who is joined to whom. */
export type Layout = Pick<Model, 'roles' | 'merged'>;

/** `output` is each generator's in the base case, in MW. */
export function separationOf(
  base: Model,
  { roles, merged }: Layout,
  change: Change,
  output: readonly number[],
): Separation {
  const { buses, generators, baseMva } = sourceOf(base);
  const [wasInto, into] = [base.merged?.into, merged?.into];
  const { label, count } = roles.islands;
  const size = new Int32Array(count);
  const origin = new Int32Array(count).fill(-1);
  const load = new Float64Array(count);
  const dead = new Uint8Array(count);
  const newSlacks: number[] = [];
  for (let bus = 0; bus < buses.count; bus++) {
    const was = wasInto ? wasInto[bus] : bus;
    const now = into ? into[bus] : bus;
    if (base.roles.role[was] === BusType.isolated) continue;
    const part = label[now];
    size[part]++;
    origin[part] = base.roles.islands.label[was];
    load[part] += buses.loadP[bus] + buses.currentLoadP[bus] + buses.admittanceLoadP[bus];
    if (roles.role[now] === BusType.isolated) dead[part] = 1;
    if (roles.role[bus] === BusType.slack && base.roles.role[bus] !== BusType.slack) newSlacks.push(buses.id[bus]);
  }
  const main = new Int32Array(base.roles.islands.count).fill(-1);
  const claim = (part: number): number => (part < 0 ? -1 : dead[part] ? 0 : size[part]);
  origin.forEach((island, part) => {
    if (island >= 0 && claim(part) > claim(main[island])) main[island] = part;
  });
  const isCutOff = (part: number): boolean => origin[part] >= 0 && main[origin[part]] !== part;
  let [splits, lostLoadMw, islandedLoadMw, lostGenerationMw] = [false, 0, 0, 0];
  for (let part = 0; part < count; part++) {
    splits ||= isCutOff(part);
    if (dead[part]) lostLoadMw += load[part] * baseMva;
    else if (isCutOff(part)) islandedLoadMw += load[part] * baseMva;
  }
  generators.bus.forEach((bus, unit) => {
    if (isCutOff(label[into ? into[bus] : bus]) || change.generators.includes(unit)) lostGenerationMw += output[unit];
  });
  return {
    splits,
    lostLoadMw,
    lostGenerationMw,
    islandedLoadMw,
    newSlacks: newSlacks.length > 0 ? newSlacks : undefined,
  };
}

import { buildAdmittance, type Admittance } from './admittance.js';
import { findMerger, mergeBuses, type Merger } from './merge.js';
import type { Network } from './network.js';
import { assignRoles, type Roles } from './roles.js';
import { buildTopology, type Topology } from './topology.js';

/** A network with what every method derives from it once. Nothing here depends on the options of a solve. */
export interface Model {
  /** What is solved. It has the rows of the network that was given, and no branch of zero impedance in service. */
  readonly network: Network;
  /** Where buses were merged: how, and the network that was given. */
  readonly merged?: Merger & { readonly source: Network };
  readonly topology: Topology;
  readonly admittance: Admittance;
  readonly roles: Roles;
}

export function buildModel(source: Network): Model {
  const { network, merged } = withoutTies(source);
  const topology = buildTopology(network);
  return {
    network,
    merged,
    topology,
    admittance: buildAdmittance(network, topology),
    roles: assignRoles(network, topology.graph),
  };
}

/** The `network` and `merged` of a model. */
export function withoutTies(source: Network): Pick<Model, 'network' | 'merged'> {
  const merger = findMerger(source);
  return merger ? { network: mergeBuses(source, merger), merged: { ...merger, source } } : { network: source };
}

/** The network as it was given, before any merging. */
export function sourceOf({ network, merged }: Model): Network {
  return merged?.source ?? network;
}

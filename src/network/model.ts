import { buildAdmittance, type Admittance } from './admittance.js';
import type { Network } from './network.js';
import { assignRoles, type Roles } from './roles.js';
import { buildTopology, type Topology } from './topology.js';

/** A network with what every method derives from it once. Nothing here depends on the options of a solve. */
export interface Model {
  readonly network: Network;
  readonly topology: Topology;
  readonly admittance: Admittance;
  readonly roles: Roles;
}

export function buildModel(network: Network): Model {
  const topology = buildTopology(network);
  return {
    network,
    topology,
    admittance: buildAdmittance(network, topology),
    roles: assignRoles(network, topology.graph),
  };
}

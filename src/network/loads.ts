/** A bus's load, in all six of its parts. */
import type { Buses, Network } from './network.js';

const PARTS = ['loadP', 'loadQ', 'currentLoadP', 'currentLoadQ', 'admittanceLoadP', 'admittanceLoadQ'] as const;

export function hasLoad(buses: Buses, bus: number): boolean {
  return PARTS.some((part) => buses[part][bus] !== 0);
}

/** With every load multiplied. It shares its other columns with `network`. */
export function withLoadsScaled(network: Network, scale: number): Network {
  const buses = { ...network.buses };
  for (const part of PARTS) buses[part] = buses[part].map((load) => load * scale);
  return { ...network, buses };
}

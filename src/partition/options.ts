/** What a caller may say about how a network is divided. */
import type { UndirectedGraph } from 'graphology';

export const STRATEGIES = ['louvain', 'area', 'bisection', 'random'] as const;
export type StrategyName = (typeof STRATEGIES)[number];

export const WEIGHTS = ['unit', 'admittance'] as const;
export type WeightsName = (typeof WEIGHTS)[number];

export type Label = number | string;

/** Each bus, by its number, with its part. Parts may have any whole numbers or names. */
export interface Assignment {
  readonly buses: readonly { readonly id: number; readonly part: Label }[];
}

/** Nodes are keyed by bus number. `work` is a bus's share of an iteration, and `weight` follows the option `weights`. */
export type BusGraph = UndirectedGraph<{ work: number; area: number }, { weight: number }>;

/** A part for each node's key, as graphology's community algorithms return. */
export type PartsByBus = Readonly<Record<string, Label>> | ReadonlyMap<string | number, Label>;

/** `parts` is there only if the caller asked for a number, and must then be met. */
export type Strategy = (
  graph: BusGraph,
  request: { readonly parts?: number; readonly seed: number },
) => PartsByBus | Promise<PartsByBus>;

export interface TearingOptions {
  /** Exactly this many subnetworks. A solve's default is one for each worker, and at least two. */
  readonly parts?: number;
  /** Default `louvain`. */
  readonly strategy?: StrategyName | Strategy;
  /** What it costs to cut a branch: 1, or the size of its admittance. Default `unit`. */
  readonly weights?: WeightsName;
  /** For `louvain`: higher gives smaller communities. Default 1. */
  readonly resolution?: number;
  /** A ready-made partition, or the path of a .json or .csv file that holds one, in place of a strategy. */
  readonly partition?: Assignment | string;
}

/** Whether the options bring a number of parts of their own, where `parts` gives none. */
export function hasOwnPartCount({ strategy, resolution, partition }: TearingOptions): boolean {
  return strategy === 'area' || typeof strategy === 'function' || (resolution ?? partition) !== undefined;
}

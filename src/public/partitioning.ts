/** Each study is loaded when first called, which keeps `import 'tearflow'` short. */
import type { Network } from '../network/network.js';
import type { ExperimentResult } from '../studies/experiment/experiment.js';
import type { ExperimentOptions } from '../studies/experiment/options.js';
import type { PartitionOptions, PartitionResult } from '../studies/partition.js';

export { partitionGraph } from '../partition/bus-graph.js';
export type { Strategy as PartitionStrategy } from '../partition/options.js';
export type { ExperimentOptions, ExperimentResult, PartitionOptions, PartitionResult };

/** Divides a network into subnetworks, and measures the result. */
export async function partition(network: Network, options?: PartitionOptions): Promise<PartitionResult> {
  return (await import('../studies/partition.js')).partition(network, options);
}

/** Times every combination of the listed options on the cases, or on those of the plan, and ranks the runs. */
export async function experiment(
  cases?: string | Network | readonly (string | Network)[],
  options?: ExperimentOptions,
): Promise<ExperimentResult> {
  return (await import('../studies/experiment/experiment.js')).experiment(cases, options);
}

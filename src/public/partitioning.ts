export type { Strategy as PartitionStrategy } from '../partition/options.js';
export { partition, partitionGraph, type PartitionOptions, type PartitionResult } from '../studies/partition.js';

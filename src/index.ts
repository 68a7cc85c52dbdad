/** The public face of tearflow. What is exported here keeps working in every later release. */
export { writeCase } from './formats/case-file.js';
export type { Progress, SolveOptions, SolverOptions } from './methods/options.js';
export type { SolveResult } from './methods/result.js';
export { createSolver, solve, type Solver } from './methods/solver.js';
export type { Network } from './network/network.js';
export { bench, type BenchOptions, type BenchResult } from './studies/bench.js';
export { readCase } from './studies/cases.js';
export { generate, type GenerateOptions } from './studies/generate/generate.js';
export { TearflowError, type ErrorCode } from './support/errors.js';
export * from './public/partitioning.js';
export * from './public/formats.js';
export * from './public/robust.js';
export * from './public/opf.js';
export * from './public/batch.js';

export {
  contingency,
  type ContingencyOptions,
  type ContingencyResult,
  type OutageResult,
} from '../studies/contingency/contingency.js';
export type { Outage } from '../studies/contingency/list.js';
export { series, type SeriesOptions, type SeriesResult, type StepResult } from '../studies/series/series.js';
export { worker, type WorkerOptions, type WorkerResult } from '../studies/runner/worker.js';

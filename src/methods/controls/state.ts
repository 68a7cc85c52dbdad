import type { Powers } from '../../network/equations.js';

/** Where the controls of a load flow came to rest. */
export interface ControlState {
  readonly qLimits: boolean;
  readonly distributedSlack: boolean;
  /** By bus: 1 where its generators are at their upper reactive limit, -1 at their lower, and otherwise 0. */
  readonly limit: Int8Array;
  /** By generator row: the outputs that the final equations schedule. */
  readonly scheduled: Powers;
}

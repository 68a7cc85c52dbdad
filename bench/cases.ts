import { SHARED } from './native.js';

/** The paths of the three largest reference cases. */
export const LARGEST_CASES: readonly string[] = ['case9241pegase', 'case_ACTIVSg10k', 'case13659pegase'].map(
  (name) => `${SHARED}/cases/matpower/${name}.m`,
);

export { loadability, type LoadabilityResult } from '../studies/loadability/loadability.js';
export type { LoadabilityOptions } from '../studies/loadability/options.js';
export { nearest, type NearestOptions, type NearestResult } from '../studies/nearest/nearest.js';

export { opf } from '../studies/opf/opf.js';
export type { OpfOptions } from '../studies/opf/options.js';
export type { OpfResult } from '../studies/opf/result.js';

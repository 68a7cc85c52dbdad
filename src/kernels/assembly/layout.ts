/**
 * The addresses of the arrays, given when the module is instantiated. methods/newton/plan.ts says what each holds.
 * The cells come first in memory, so cell c is at address 64 c:
 *
 *   pivot cell of k    bytes 0-31  the block D by columns, then its inverse    32-47  the right side, then D^-1 times it
 *   cell (i, k)        bytes 0-31  the block (i, k) by columns                 32-63  the block (k, i) by rows, then D^-1 times it
 *
 * The kernels use no static data, heap or stack in memory, so any number of threads can share it.
 */
export declare const polar: usize;
export declare const rectangular: usize;
export declare const power: usize;
export declare const selfTerm: usize;
export declare const scheduled: usize;
export declare const currentLoad: usize;
export declare const free: usize;
export declare const edges: usize;
export declare const edgeTerms: usize;
export declare const columnStart: usize;
export declare const rows: usize;
export declare const targetStart: usize;
export declare const targets: usize;

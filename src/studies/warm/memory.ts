/** A serial plan, with the arrays and kernels that warm solves add to it. */
import { readFileSync } from 'node:fs';
import { makePlan, type Arrays, type Plan } from '../../methods/newton/plan.js';
import { Sweeper } from '../../methods/newton/sweeper.js';
import { Workspace } from '../../methods/newton/workspace.js';
import type { Equations } from '../../network/equations.js';
import type { Voltages } from '../../network/network.js';
import { builtFile } from '../../support/built-file.js';

/** Described in assembly/. Arrays are passed by address, which is their `byteOffset`. */
export interface WarmKernels {
  advance(size: number, step: number, report: number): void;
  largestMismatch(size: number, edgeCount: number, hasCurrentLoad: number, out: number): number;
  branchLoads(count: number, table: number, out: number): number;
  updateFactors(first: number, work: number): void;
  dot(size: number, x: number, y: number): number;
  addMultiple(size: number, to: number, from: number, factor: number, x: number): void;
  addDifference(size: number, to: number, factor: number, x: number, y: number): void;
}

let compiled: WebAssembly.Module | undefined;

export class WarmMemory {
  readonly size: number;
  readonly plan: Plan;
  readonly sweeper: Sweeper;
  readonly arrays: Arrays;
  readonly kernels: WarmKernels;
  private taken: number = 0;

  /** Loads the equations, with the voltages in `arrays.start`. `room` is the most that `take` will be asked for in all. */
  constructor(equations: Equations, start: Voltages, room: number) {
    this.size = start.vm.length;
    this.plan = makePlan(equations.admittance.graph, undefined, 1, room);
    this.sweeper = new Sweeper(this.plan.shared, 0);
    this.arrays = this.sweeper.arrays;
    new Workspace(this.plan).load({ equations, start, tolerance: 0 }, { limitSteps: false, tightening: false });
    const { memory, address } = this.plan.shared.arena;
    compiled ??= new WebAssembly.Module(readFileSync(builtFile('studies/warm/warm.wasm')));
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory }, layout: address })
      .exports as unknown as WarmKernels;
  }

  /** A new array of an even length, which the kernels can reach. */
  take(length: number): Float64Array {
    if (this.taken + length > this.arrays.scratch.length) throw new RangeError('no room was left for this array');
    return this.arrays.scratch.subarray(this.taken, (this.taken += length));
  }

  /** A new array with a pair for each position, from two in file order. */
  pairs(low?: Float64Array, high?: Float64Array): Float64Array {
    const pairs = this.take(2 * this.size);
    return low && high ? this.interleave(low, high, pairs) : pairs;
  }

  interleave(low: Float64Array, high: Float64Array, pairs: Float64Array): Float64Array {
    this.plan.pattern.order.forEach((bus, k) => {
      pairs[2 * k] = low[bus];
      pairs[2 * k + 1] = high[bus];
    });
    return pairs;
  }

  /** Sets the voltages to those in an array of (angle, magnitude) pairs. */
  place(polar: Float64Array): void {
    this.sweeper.kernels.place(0, this.size, polar.byteOffset);
  }
}

/** Loads the WebAssembly built from assembly/, where each kernel is described. Arrays are passed by address. */
import { readFileSync } from 'node:fs';
import { builtFile } from '../support/built-file.js';

export interface Kernels {
  place(first: number, end: number, from: number): void;
  advance(first: number, end: number, from: number, keep: number, step: number, scale: number, report: number): void;
  largestSwing(first: number, end: number, step: number): number;
  clearPower(first: number, end: number): void;
  assembleEdges(first: number, end: number): void;
  gatherPower(list: number, first: number, end: number): void;
  assemblePivots(first: number, end: number, hasCurrentLoad: number, report: number): void;
  clearCells(first: number, end: number): void;
  clearListedCells(list: number, first: number, end: number): void;
  gatherCells(list: number, first: number, end: number): void;
  factor(first: number, end: number): number;
  substitute(first: number, end: number, x: number): void;
  solve(size: number, x: number, transposed: number): void;
  solveMany(size: number, x: number, width: number, transposed: number): void;
}

let compiled: WebAssembly.Module | undefined;

/** Threads that are sent this module share its machine code. */
export function kernelModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(builtFile('kernels/kernels.wasm'))));
}

/** An array that `layout` lacks gets address 0, so the kernels that use it must not be called. */
export function bindKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  layout: Readonly<Record<string, number>>,
): Kernels {
  const absent = Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, 0]));
  return new WebAssembly.Instance(module, { env: { memory }, layout: { ...absent, ...layout } })
    .exports as unknown as Kernels;
}

/** A = L L^T for a dense matrix that can gain and lose rows. L is stored by rows. */
import { padded, WIDTH, type Dense } from './dense.js';

/** An odd number of cache lines, so that the rows do not compete for the same cache sets. */
function strideOf(capacity: number): number {
  return padded(capacity) + 8;
}

export class Cholesky {
  size: number = 0;
  readonly capacity: number;
  private readonly dense: Dense;
  private readonly at: number;
  private readonly stride: number;

  /** The doubles that a factor of up to `capacity` rows needs. */
  static room(capacity: number): number {
    return (capacity + 2) * strideOf(capacity);
  }

  constructor(dense: Dense, at: number, capacity: number) {
    this.dense = dense;
    this.at = at;
    this.capacity = capacity;
    this.stride = strideOf(capacity);
  }

  /**
   * Adds `count` columns of A, given down to the diagonal as a panel, which is overwritten. A squared pivot is raised
   * to `floor`. With no floor, returns false if A is not positive definite.
   */
  appendPanel(panel: number, count: number, floor: number = 0): boolean {
    const { dense, at, stride, size } = this;
    const { heap } = dense;
    this.forwardPanel(panel);
    for (let lane = 0; lane < count; lane++) {
      const row = at + (size + lane) * stride;
      const own = panel + WIDTH * (size + lane);
      const diagonal = heap[own + lane];
      dense.copy(row, 1, panel + lane, WIDTH, size + lane, 1);
      dense.combineRows(own, row, panel, size + lane, 1, -1);
      const square = Math.max(heap[own + lane], floor);
      if (!(square > 1e-14 * Math.abs(diagonal))) return false;
      heap[row + size + lane] = Math.sqrt(square);
      dense.copy(own, 1, own, 1, WIDTH, 1 / Math.sqrt(square));
    }
    this.size += count;
    return true;
  }

  /** Adds one column of A, with its diagonal entry last. */
  append(column: number, floor: number): void {
    const { dense, size } = this;
    const row = this.at + size * this.stride;
    dense.copy(row, 1, column, 1, size, 1);
    this.forward(row);
    dense.heap[row + size] = Math.sqrt(Math.max(dense.heap[column + size] - dense.dot(row, row, size), floor));
    this.size++;
  }

  remove(row: number): void {
    const { at, stride } = this;
    this.dense.removeFromFactor(at, stride, this.size--, row, at + this.capacity * stride);
  }

  /** x becomes L^-1 x. */
  forward(x: number): void {
    const { dense, stride, size } = this;
    const { heap } = dense;
    let first = 0;
    while (first < size && heap[x + first] === 0) first++;
    for (let k = first, row = this.at + k * stride; k < size; k++, row += stride) {
      heap[x + k] = (heap[x + k] - dense.dot(row + first, x + first, k - first)) / heap[row + k];
    }
  }

  /** x becomes L^-T x. */
  backward(x: number): void {
    const { dense, stride } = this;
    const { heap } = dense;
    for (let k = this.size - 1, row = this.at + k * stride; k >= 0; k--, row -= stride) {
      dense.addScaled(x, row, -(heap[x + k] /= heap[row + k]), k);
    }
  }

  /** `forward` on each column of a panel. */
  forwardPanel(panel: number): void {
    const { dense, stride, size } = this;
    let zeros = 0;
    while (zeros < WIDTH * size && dense.heap[panel + zeros] === 0) zeros++;
    const first = Math.floor(zeros / WIDTH);
    for (let k = first, row = this.at + k * stride; k < size; k++, row += stride) {
      const inverse = 1 / dense.heap[row + k];
      dense.combineRows(panel + WIDTH * k, row + first, panel + WIDTH * first, k - first, inverse, -inverse);
    }
  }
}

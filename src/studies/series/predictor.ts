/**
 * Where a profile has a single column, the solutions lie on one smooth curve. A few solved steps are kept as anchors,
 * and a polynomial through the nearest of them starts the next step close to the tolerance.
 */
import type { WarmMemory } from '../warm/memory.js';

const ANCHORS = 16;
const MOST_POINTS = 6;
/** A polynomial that would magnify the anchors' errors more than this is given fewer points. */
const MOST_GAIN = 30;

export class Predictor {
  static room(buses: number): number {
    return 2 * buses * ANCHORS;
  }

  private readonly memory: WarmMemory;
  private readonly slots: readonly Float64Array[];
  private anchors: { readonly value: number; readonly polar: Float64Array }[] = [];
  private spacing: number = 0;

  constructor(memory: WarmMemory) {
    this.memory = memory;
    this.slots = Array.from({ length: ANCHORS }, () => memory.pairs());
  }

  /** Forgets everything, and spreads its anchors over the range of the values to come. */
  reset(values: readonly number[]): void {
    this.anchors = [];
    this.spacing = (Math.max(...values) - Math.min(...values)) / ANCHORS;
  }

  /** Takes note of the present voltages as the solution for `value`. */
  learn(value: number): void {
    const { anchors } = this;
    if (anchors.length === ANCHORS || anchors.some((anchor) => Math.abs(anchor.value - value) <= this.spacing)) return;
    const polar = this.slots[anchors.length];
    polar.set(this.memory.arrays.polar);
    anchors.push({ value, polar });
  }

  /** Sets the voltages, unless it knows too little to do better than the last step. */
  predict(value: number): boolean {
    const { size, arrays, kernels } = this.memory;
    this.anchors.sort((a, b) => Math.abs(a.value - value) - Math.abs(b.value - value));
    for (let count = Math.min(MOST_POINTS, this.anchors.length); count > 1; count--) {
      const points = this.anchors.slice(0, count);
      const weights = points.map((own) =>
        points.reduce(
          (weight, other) => (other === own ? weight : (weight * (value - other.value)) / (own.value - other.value)),
          1,
        ),
      );
      if (weights.reduce((gain, weight) => gain + Math.abs(weight), 0) > MOST_GAIN) continue;
      // As differences from the nearest, so that held voltages stay exact.
      const nearest = points[0].polar;
      arrays.polar.set(nearest);
      for (let k = 1; k < count; k++) {
        kernels.addDifference(
          size,
          arrays.polar.byteOffset,
          weights[k],
          points[k].polar.byteOffset,
          nearest.byteOffset,
        );
      }
      this.memory.place(arrays.polar);
      return true;
    }
    return false;
  }
}

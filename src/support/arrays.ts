/** A list of 32-bit integers that grows, without the boxing and size limit of a plain array. */
export class IntList {
  values: Int32Array;
  length: number = 0;

  constructor(capacity: number = 64) {
    this.values = new Int32Array(Math.max(capacity, 1));
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  toArray(): Int32Array {
    return this.values.subarray(0, this.length);
  }
}

/** 0, 1, ..., count - 1. */
export function range(count: number): Int32Array {
  const values = new Int32Array(count);
  for (let k = 0; k < count; k++) values[k] = k;
  return values;
}

export function invert(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) inverse[permutation[k]] = k;
  return inverse;
}

/** The indices with key g are members[start[g] .. start[g + 1]), in rising order. */
export interface Groups {
  readonly start: Int32Array;
  readonly members: Int32Array;
}

/** A counting sort of the indices of `keys`. Negative keys are left out. */
export function groupBy(keys: Int32Array, groupCount: number): Groups {
  const start = new Int32Array(groupCount + 1);
  for (let k = 0; k < keys.length; k++) if (keys[k] >= 0) start[keys[k] + 1]++;
  for (let group = 0; group < groupCount; group++) start[group + 1] += start[group];
  const next = start.slice(0, groupCount);
  const members = new Int32Array(start[groupCount]);
  for (let k = 0; k < keys.length; k++) if (keys[k] >= 0) members[next[keys[k]]++] = k;
  return { start, members };
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The indices of the `count` largest positive scores, largest first. */
export function largest(scores: ArrayLike<number>, count: number): number[] {
  const best: number[] = [];
  for (let k = 0; k < scores.length; k++) {
    if (!(scores[k] > (best.length < count ? 0 : scores[best[count - 1]]))) continue;
    best.push(k);
    best.sort((a, b) => scores[b] - scores[a]).splice(count);
  }
  return best;
}

const CHUNK_BITS = 13;
const CHUNK = 1 << CHUNK_BITS;
/** A longer snapshot would outlive the young generation, and be copied about by the collector. */
const MOST_ON_HEAP = 32 * CHUNK;

/**
 * A private copy of an array, made to be cheap when taken often and dropped soon. Typed arrays get fresh pages from
 * the system, whose faults can cost a quarter of a parallel solve. Short plain arrays reuse the young generation's.
 */
export class Snapshot {
  private readonly chunks: ArrayLike<number>[] = [];

  constructor(values: Float64Array) {
    const whole = values.length > MOST_ON_HEAP ? values.slice() : undefined;
    for (let first = 0; first < values.length; first += CHUNK) {
      this.chunks.push(whole?.subarray(first, first + CHUNK) ?? plainCopy(values.subarray(first, first + CHUNK)));
    }
  }

  at(index: number): number {
    return this.chunks[index >> CHUNK_BITS][index & (CHUNK - 1)];
  }
}

/** Slicing this gives an array that already holds unboxed doubles. */
const BLANK: readonly number[] = Array.from({ length: CHUNK }, () => 0.5);

function plainCopy(values: Float64Array): number[] {
  const copy = BLANK.slice(0, values.length);
  for (let k = 0; k < copy.length; k++) copy[k] = values[k];
  return copy;
}

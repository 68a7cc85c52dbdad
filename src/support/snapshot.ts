/** A longer string would be kept outside the young generation. */
const CHUNK_BYTES = 1 << 16;
/** A longer snapshot would outlive the young generation, and be copied about by the collector. */
const MOST_ON_HEAP = 32 * CHUNK_BYTES;

let unpacked: Buffer | undefined;

/**
 * A private copy of an array, made to be cheap when taken often and dropped soon. Typed arrays get fresh pages from
 * the system, whose faults can cost a quarter of a parallel solve. Short strings of one byte to a character reuse the
 * young generation's, and are filled by one block copy.
 */
export class Snapshot {
  private readonly length: number;
  private readonly chunks: string[] = [];
  private readonly whole?: Float64Array;

  constructor(values: Float64Array) {
    this.length = values.length;
    if (values.byteLength > MOST_ON_HEAP) {
      this.whole = values.slice();
      return;
    }
    const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
    for (let first = 0; first < bytes.length; first += CHUNK_BYTES) {
      this.chunks.push(bytes.toString('latin1', first, first + CHUNK_BYTES));
    }
  }

  /** The values, to be read at once: the next call on any snapshot may overwrite them. */
  peek(): Float64Array {
    if (this.whole) return this.whole;
    const bytes = (unpacked ??= Buffer.alloc(MOST_ON_HEAP));
    this.chunks.forEach((chunk, k) => bytes.write(chunk, k * CHUNK_BYTES, 'latin1'));
    return new Float64Array(bytes.buffer, bytes.byteOffset, this.length);
  }
}

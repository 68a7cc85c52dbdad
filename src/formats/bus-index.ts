/** From bus numbers to rows. The usual numbers are looked up in an array, which is several times faster than a Map. */

const MOST_DENSE = 2 ** 24;

export class BusIndex {
  /** The row plus 1, by number. */
  private dense: Int32Array = new Int32Array(2 ** 14);
  private readonly sparse: Map<number, number> = new Map();

  get(id: number): number | undefined {
    if (id >= MOST_DENSE) return this.sparse.get(id);
    return this.dense[id] > 0 ? this.dense[id] - 1 : undefined;
  }

  /** `id` is whole, and not negative. */
  set(id: number, row: number): void {
    if (id >= MOST_DENSE) {
      this.sparse.set(id, row);
      return;
    }
    if (id >= this.dense.length) {
      const larger = new Int32Array(2 * id);
      larger.set(this.dense);
      this.dense = larger;
    }
    this.dense[id] = row + 1;
  }
}

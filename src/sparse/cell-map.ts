/**
 * Where each block of the factors lives, and which blocks each elimination updates.
 *
 * Column k has a pivot cell, number start[k] + k, followed by one cell for each of its rows. A stage never writes to
 * a later stage's cells. It adds into ghost cells of its own, which together are its Schur complement, and the later
 * stage gathers them. So stages that are not above one another can run at once, and sums keep a fixed order.
 */
import { groupBy, IntList } from '../support/arrays.js';
import { TearflowError } from '../support/errors.js';
import type { Pattern } from './pattern.js';

/** Stage s has the items start[s] .. start[s + 1]. */
export interface StageList {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Stage s owns the ghosts numbered start[s] .. start[s + 1], and `gather` lists the pairs (ghost, real) it sums. */
export interface Ghosts {
  readonly start: Int32Array;
  readonly gather: StageList;
}

export interface CellMap {
  /** Ghosts included. */
  readonly cellCount: number;
  /**
   * For column k, from targets[targetStart[k]] on: for each row b, the cells (a, b) for the rows a before it, then
   * the pivot of b. A parent with the same rows uses the front of its child's list, so a dense block has one list.
   */
  readonly targetStart: Int32Array;
  readonly targets: Int32Array;
  readonly ghosts: Ghosts;
}

const MOST_TARGETS = 2 ** 28;

export function mapCells({ size, start, rows, stageStart }: Pattern): CellMap {
  const targetStart = new Int32Array(size).fill(-1);
  const targets = new IntList(4 * rows.length);
  const ghosts = new GhostMaker(size + rows.length, stageStart);
  for (let stage = 0, k = 0; stage + 1 < stageStart.length; stage++) {
    for (const end = stageStart[stage + 1]; k < end; k++) {
      const first = start[k];
      const last = start[k + 1] - 1;
      if (targetStart[k] < 0) {
        targetStart[k] = targets.length;
        for (let b = first; b <= last; b++) {
          const column = rows[b];
          for (let a = first, at = start[column]; a <= b; a++) {
            if (a < b) while (rows[at] !== rows[a]) at++;
            const cell = column + (a < b ? at + 1 : start[column]);
            targets.push(column < end ? cell : ghosts.standIn(cell, column));
          }
        }
        if (targets.length > MOST_TARGETS) {
          throw new TearflowError('TOO_LARGE', 'the factors of this network, as partitioned, are too dense for memory');
        }
      }
      const parent = last < first ? end : rows[last];
      if (parent < end && start[parent + 1] - start[parent] === last - first) targetStart[parent] = targetStart[k];
    }
    ghosts.endStage();
  }
  return { cellCount: ghosts.count, targetStart, targets: targets.toArray(), ghosts: ghosts.finish() };
}

/** Numbers ghosts after the real items, one stage at a time. */
export class GhostMaker {
  /** Real items and ghosts. */
  count: number;
  private readonly stageOf: Int32Array;
  private readonly ghostOf: Int32Array;
  private readonly start: number[];
  private readonly real: IntList = new IntList();
  private readonly gatherer: IntList = new IntList();

  constructor(realCount: number, stageStart: Int32Array) {
    this.count = realCount;
    this.start = [realCount];
    this.ghostOf = new Int32Array(realCount);
    this.stageOf = new Int32Array(stageStart[stageStart.length - 1]);
    for (let s = 1; s + 1 < stageStart.length; s++) this.stageOf.fill(s, stageStart[s], stageStart[s + 1]);
  }

  /** The current stage's ghost of `item`, which belongs to the column at `position`. */
  standIn(item: number, position: number): number {
    if (this.ghostOf[item] < this.start[this.start.length - 1]) {
      this.ghostOf[item] = this.count++;
      this.real.push(item);
      this.gatherer.push(this.stageOf[position]);
    }
    return this.ghostOf[item];
  }

  endStage(): void {
    this.start.push(this.count);
  }

  finish(): Ghosts {
    const { start, members } = groupBy(this.gatherer.toArray(), this.start.length - 1);
    const items = new Int32Array(2 * members.length);
    for (let k = 0; k < members.length; k++) {
      items[2 * k] = this.start[0] + members[k];
      items[2 * k + 1] = this.real.values[members[k]];
    }
    return { start: Int32Array.from(this.start), gather: { start, items } };
  }
}

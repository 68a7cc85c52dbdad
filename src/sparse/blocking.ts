/**
 * Splits a stage that is too large for the processor's cache into blocks of whole subtrees, and what is left above
 * them. The fill stays the same. A sweep then finishes with each block's cells while they are still in the cache,
 * instead of drawing the whole stage from memory once for each kernel.
 */

/** About 1 MB of cells. */
const BLOCK_COLUMNS = 4096;
/** A smaller stage gains less than its blocks' Schur complements cost. */
const FEWEST_COLUMNS = 4 * BLOCK_COLUMNS;

export interface Blocks {
  /** By step. */
  readonly blockOf: Int32Array;
  /** By block, the stage that it is part of. A stage's last block is the one above the others. */
  readonly origin: Int32Array;
}

/** The number of steps under each step of an elimination forest, itself included. */
export function subtreeSizes(parent: Int32Array): Int32Array {
  const sizes = new Int32Array(parent.length);
  for (let step = 0; step < parent.length; step++) {
    sizes[step]++;
    if (parent[step] >= 0) sizes[parent[step]] += sizes[step];
  }
  return sizes;
}

/** `parent` links the steps within each stage. Only a stage that no other comes below can be split. */
export function splitStages(parent: Int32Array, stageStart: Int32Array, maySplit: (stage: number) => boolean): Blocks {
  const blockOf = new Int32Array(parent.length);
  const origin: number[] = [];
  let sizes: Int32Array | undefined;
  for (let stage = 0; stage + 1 < stageStart.length; stage++) {
    const [first, end] = [stageStart[stage], stageStart[stage + 1]];
    if (end - first < FEWEST_COLUMNS || !maySplit(stage)) {
      blockOf.fill(origin.push(stage) - 1, first, end);
      continue;
    }
    sizes ??= subtreeSizes(parent);
    for (let step = end - 1, room = 0; step >= first; step--) {
      if (sizes[step] > BLOCK_COLUMNS) continue;
      if (parent[step] >= 0 && sizes[parent[step]] <= BLOCK_COLUMNS) {
        blockOf[step] = blockOf[parent[step]];
        continue;
      }
      if (room <= 0) {
        origin.push(stage);
        room = BLOCK_COLUMNS;
      }
      blockOf[step] = origin.length - 1;
      room -= sizes[step];
    }
    const top = origin.push(stage) - 1;
    for (let step = first; step < end; step++) if (sizes[step] > BLOCK_COLUMNS) blockOf[step] = top;
  }
  return { blockOf, origin: Int32Array.from(origin) };
}

/** Where the edges of the graph fall among the cells. An edge belongs to the stage of its earlier end. */
import { mirrorEntries, type Graph } from '../network/graph.js';
import { GhostMaker, type Ghosts, type StageList } from './cell-map.js';
import type { Pattern } from './pattern.js';

export interface EdgeMap {
  /** Four numbers for each edge: its column k, its row i, its cell, and the slot that sums what it adds to i. */
  readonly edges: StageList;
  /** Two numbers for each edge: its entries (i, k) and (k, i) in the graph. */
  readonly entries: Int32Array;
  /** The cells that hold no edge, and start each factorisation at zero. */
  readonly fill: StageList;
  /** Slot i is position i's own. The rest are ghosts. */
  readonly slotCount: number;
  readonly slotGhosts: Ghosts;
}

export function mapEdges(graph: Graph, { size, order, start, rows, stageStart }: Pattern): EdgeMap {
  const edgeCount = graph.neighbour.length / 2;
  const edges = { start: new Int32Array(stageStart.length), items: new Int32Array(4 * edgeCount) };
  const fill = { start: new Int32Array(stageStart.length), items: new Int32Array(rows.length - edgeCount) };
  const entries = new Int32Array(2 * edgeCount);
  const slots = new GhostMaker(size, stageStart);
  const mirror = mirrorEntries(graph);
  const entryTo = new Int32Array(size).fill(-1);
  for (let stage = 0, k = 0, edge = 0, filled = 0; stage + 1 < stageStart.length; stage++) {
    for (const end = stageStart[stage + 1]; k < end; k++) {
      const first = graph.start[order[k]];
      const last = graph.start[order[k] + 1];
      for (let at = first; at < last; at++) entryTo[graph.neighbour[at]] = at;
      for (let at = start[k]; at < start[k + 1]; at++) {
        const i = rows[at];
        const entry = entryTo[order[i]];
        if (entry < first || entry >= last) {
          fill.items[filled++] = k + at + 1;
          continue;
        }
        edges.items[4 * edge] = k;
        edges.items[4 * edge + 1] = i;
        edges.items[4 * edge + 2] = k + at + 1;
        edges.items[4 * edge + 3] = i < end ? i : slots.standIn(i, i);
        entries[2 * edge] = mirror[entry];
        entries[2 * edge++ + 1] = entry;
      }
    }
    edges.start[stage + 1] = edge;
    fill.start[stage + 1] = filled;
    slots.endStage();
  }
  return { edges, entries, fill, slotCount: slots.count, slotGhosts: slots.finish() };
}

/** Fiduccia and Mattheyses' refinement of a two-way cut: move the best vertex, go on past losses, keep the best seen. */
import { MinHeap } from '../support/heap.js';
import type { WorkGraph } from './coarsen.js';

/** Side 0 should hold `work`, give or take `slack`. */
export interface Balance {
  readonly work: number;
  readonly slack: number;
}

const MARKUP = 0.08;
const MOST_PASSES = 6;
/** Moves without an improvement before a pass gives up. */
const PATIENCE = 60;

export class Cut {
  /** 0 or 1 by vertex. */
  readonly side: Uint8Array;
  weight: number = 0;
  /** The work on side 0 beyond its target. */
  private surplus: number;
  /** What moving each vertex would add to the weight of the cut. */
  private readonly cost: Float64Array;
  private readonly crossing: Int32Array;
  private readonly level: WorkGraph;
  private readonly slack: number;

  constructor(level: WorkGraph, side: Uint8Array, balance: Balance) {
    const { size, start, neighbour, weight } = level.graph;
    const cost = (this.cost = new Float64Array(size));
    const crossing = (this.crossing = new Int32Array(size));
    let surplus = -balance.work;
    let cutTwice = 0;
    for (let vertex = 0; vertex < size; vertex++) {
      if (side[vertex] === 0) surplus += level.work[vertex];
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        const crosses = side[neighbour[at]] ^ side[vertex];
        cost[vertex] += weight[at] * (1 - 2 * crosses);
        crossing[vertex] += crosses;
        cutTwice += weight[at] * crosses;
      }
    }
    this.level = level;
    this.side = side;
    this.slack = balance.slack;
    this.surplus = surplus;
    this.weight = cutTwice / 2;
  }

  /** How far the balance is outside its slack. */
  get overflow(): number {
    return Math.max(0, Math.abs(this.surplus) - this.slack);
  }

  /** The weight, marked up by the slack that it uses, so that balance is given away only for a much smaller cut. */
  get price(): number {
    return this.weight * (1 + (MARKUP * Math.abs(this.surplus)) / this.slack);
  }

  /** Keeping within the slack comes first, then the price. */
  beats({ overflow, price }: Pick<Cut, 'overflow' | 'price'>): boolean {
    return this.overflow < overflow || (this.overflow === overflow && this.price < price * (1 - 1e-12));
  }

  refine(): this {
    for (let pass = 0; pass < MOST_PASSES && this.pass(); pass++);
    return this;
  }

  private pass(): boolean {
    const { side, cost, crossing } = this;
    const { size, start, neighbour } = this.level.graph;
    const queues = [new MinHeap(), new MinHeap()];
    const locked = new Uint8Array(size);
    for (let vertex = 0; vertex < size; vertex++) if (crossing[vertex]) queues[side[vertex]].push(vertex, cost[vertex]);
    const moves: number[] = [];
    let best = { overflow: this.overflow, price: this.price, moves: 0 };
    for (let spare = 0; moves.length < best.moves + PATIENCE;) {
      for (const queue of queues) {
        while (queue.size > 0 && (locked[queue.top] || queue.topKey !== cost[queue.top])) queue.pop();
      }
      const from = this.sideToTakeFrom(queues);
      let vertex: number;
      if (queues[from].size > 0) {
        vertex = queues[from].pop();
      } else {
        // No boundary is left on that side, as happens with islands, so balance has to start a new one.
        while (spare < size && (locked[spare] || side[spare] !== from)) spare++;
        if (spare === size || this.overflow === 0) break;
        vertex = spare;
      }
      this.flip(vertex);
      locked[vertex] = 1;
      moves.push(vertex);
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        const other = neighbour[at];
        if (!locked[other] && crossing[other]) queues[side[other]].push(other, cost[other]);
      }
      if (this.beats(best)) best = { overflow: this.overflow, price: this.price, moves: moves.length };
    }
    for (let k = moves.length - 1; k >= best.moves; k--) this.flip(moves[k]);
    return best.moves > 0;
  }

  private sideToTakeFrom([first, second]: readonly MinHeap[]): number {
    const heavier = this.surplus > 0 ? 0 : 1;
    if (this.overflow > 0 || first.size === 0 || second.size === 0 || first.topKey === second.topKey) return heavier;
    return first.topKey < second.topKey ? 0 : 1;
  }

  private flip(vertex: number): void {
    const { side, cost, crossing } = this;
    const { start, neighbour, weight } = this.level.graph;
    this.surplus += (side[vertex] === 0 ? -1 : 1) * this.level.work[vertex];
    this.weight += cost[vertex];
    side[vertex] ^= 1;
    cost[vertex] = -cost[vertex];
    crossing[vertex] = start[vertex + 1] - start[vertex] - crossing[vertex];
    for (let at = start[vertex]; at < start[vertex + 1]; at++) {
      const sign = side[neighbour[at]] === side[vertex] ? 1 : -1;
      cost[neighbour[at]] += 2 * sign * weight[at];
      crossing[neighbour[at]] -= sign;
    }
  }
}

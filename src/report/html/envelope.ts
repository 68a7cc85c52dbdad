import { short } from '../text.js';

type Point = readonly [x: number, y: number];

const MOST_STRETCHES = 1000;

/** Thins a curve of any length to the lowest and highest point of each stretch, so that no peak is lost. */
export class Envelope {
  private stretches: (readonly [low: Point, high: Point])[] = [];
  private length: number = 1;
  private count: number = 0;

  /** A value that is not a finite number is left out. */
  add(x: number, y: number | null | undefined): void {
    if (typeof y !== 'number' || !Number.isFinite(y)) return;
    if (this.count === MOST_STRETCHES * this.length) this.halve();
    const at = Math.floor(this.count++ / this.length);
    const point: Point = [x, y];
    this.stretches[at] = extremes([...(this.stretches[at] ?? []), point]);
  }

  points(): Point[] {
    return this.stretches
      .flatMap(([low, high]) => (low === high ? [low] : low[0] < high[0] ? [low, high] : [high, low]))
      .map(([x, y]) => [x, short(y)]);
  }

  private halve(): void {
    const { stretches } = this;
    this.stretches = Array.from({ length: MOST_STRETCHES / 2 }, (_, k) =>
      extremes([...stretches[2 * k], ...stretches[2 * k + 1]]),
    );
    this.length *= 2;
  }
}

function extremes(points: readonly Point[]): [Point, Point] {
  return [
    points.reduce((low, point) => (point[1] < low[1] ? point : low)),
    points.reduce((high, point) => (point[1] > high[1] ? point : high)),
  ];
}

/** Values against their index from `first`. */
export function pointsOf(values: ArrayLike<number | null | undefined>, first: number = 1): Point[] {
  const envelope = new Envelope();
  for (let at = 0; at < values.length; at++) envelope.add(at + first, values[at]);
  return envelope.points();
}

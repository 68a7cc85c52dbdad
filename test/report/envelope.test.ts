import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pointsOf } from '../../src/report/html/envelope.js';

test('a short curve keeps every point that has a value', () => {
  expect(pointsOf([3, null, NaN, 1])).toEqual([
    [1, 3],
    [4, 1],
  ]);
});

test('a long curve is thinned to points of its own, in order, and keeps a lone peak', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30_000 }), fc.nat(), (length, where) => {
      const values = Array.from({ length }, (_, at) => (at === where % length ? 100 : (at * 7) % 13));
      const points = pointsOf(values, 0);
      expect(points.length).toBeLessThanOrEqual(2000);
      expect(points).toContainEqual([where % length, 100]);
      expect(points.every(([x, y], k) => values[x] === y && (k === 0 || x > points[k - 1][0]))).toBe(true);
    }),
    { seed: 1, numRuns: 20 },
  );
});

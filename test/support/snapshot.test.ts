import { expect, test } from 'vitest';
import { seededRandom } from '../../src/support/random.js';
import { Snapshot } from '../../src/support/snapshot.js';

test.each([0, 1, 8192, 8193, 262_144, 262_145])(
  'a snapshot of %i values keeps every bit, whatever follows',
  (length) => {
    const random = seededRandom(length);
    const bytes = Uint8Array.from({ length: 8 * length }, () => 256 * random());
    const values = new Float64Array(bytes.slice().buffer);
    const snapshot = new Snapshot(values);
    new Snapshot(values.fill(1)).peek();
    const { buffer, byteOffset, byteLength } = snapshot.peek();
    expect(Buffer.from(buffer, byteOffset, byteLength).equals(bytes)).toBe(true);
  },
);

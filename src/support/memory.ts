import { totalmem } from 'node:os';
import { TearflowError } from './errors.js';

export function gigabytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(1)} GB`;
}

/**
 * Refuses what could not fit even with the machine, or the container, to itself. The system grants memory before it
 * has it, and would later kill the process without a word.
 */
export function checkMemory(bytes: number, what: string): void {
  const limit = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const left = Math.max(0, limit - process.memoryUsage.rss());
  if (bytes <= left) return;
  const reason = `${what} would take about ${gigabytes(bytes)} of memory, and ${gigabytes(left)} is left of ${gigabytes(limit)}`;
  throw new TearflowError('TOO_LARGE', reason);
}

/** Whether the JavaScript engine threw this for want of memory. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /allocat|out of memory/i.test(error.message);
}

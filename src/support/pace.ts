import { setImmediate } from 'node:timers/promises';
import { throwIfAborted } from './errors.js';

const SLICE_MS = 25;

/** Keeps a long computation on the caller's thread from starving its event loop: `if (pace.due) await pace.rest()`. */
export class Pace {
  private readonly signal?: AbortSignal;
  private since: number = performance.now();

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  get due(): boolean {
    return this.signal?.aborted === true || performance.now() - this.since > SLICE_MS;
  }

  /** Lets timers and input run. Throws if the signal has been aborted. */
  async rest(): Promise<void> {
    await setImmediate();
    throwIfAborted(this.signal);
    this.since = performance.now();
  }
}

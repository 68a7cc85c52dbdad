/** What went wrong. The first six are the caller's input or set-up; the rest happen while solving. */
export type ErrorCode =
  | 'CANNOT_READ'
  | 'CANNOT_WRITE'
  | 'INVALID_CASE'
  | 'INVALID_OPTION'
  | 'TOO_LARGE'
  | 'QUEUE_UNAVAILABLE'
  | 'ABORTED'
  | 'SOLVER_CLOSED'
  | 'WORKER_FAILED';

/** A place in an input file. Lines count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
}

/** The one error type that tearflow throws on purpose. Failing to converge is a result, not an error. */
export class TearflowError extends Error {
  override readonly name: string = 'TearflowError';
  readonly code: ErrorCode;
  readonly file?: string;
  readonly line?: number;

  constructor(code: ErrorCode, message: string, { file, line, cause }: Place & { cause?: unknown } = {}) {
    const where = [file, line].filter((part) => part !== undefined).join(':');
    super(where ? `${where}: ${message}` : message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.file = file;
    this.line = line;
  }
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new TearflowError('ABORTED', 'stopped on request', { cause: signal.reason });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

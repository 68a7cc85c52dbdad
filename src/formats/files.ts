/** The one place that reads input files and writes output files. */
import { rmSync } from 'node:fs';
import { open, rename, rm, type FileHandle } from 'node:fs/promises';
import { messageOf, TearflowError, throwIfAborted } from '../support/errors.js';
import { checkBytes } from './limits.js';

export { decodeText } from './encoding.js';

/** At a time, so that a slow disk does not delay an abort for long. */
const READ_BYTES = 2 ** 25;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
};

function reasonOf(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

function cannotRead(file: string, cause: unknown): TearflowError {
  return new TearflowError('CANNOT_READ', `cannot be read: ${reasonOf(cause)}`, { file, cause });
}

export async function readBytes(file: string, signal?: AbortSignal): Promise<Uint8Array> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    const stats = await handle.stat();
    checkBytes(stats.size, 'the file has', file);
    return await (stats.isFile() && stats.size > 0
      ? readKnown(handle, stats.size, signal)
      : readToEnd(handle, file, signal));
  } catch (cause) {
    throw cause instanceof TearflowError ? cause : cannotRead(file, cause);
  } finally {
    await handle?.close();
  }
}

async function readKnown(handle: FileHandle, size: number, signal?: AbortSignal): Promise<Uint8Array> {
  const bytes = Buffer.allocUnsafeSlow(size);
  let filled = 0;
  for (let count = -1; count !== 0 && filled < size; filled += count) {
    throwIfAborted(signal);
    count = (await handle.read(bytes, filled, Math.min(size - filled, READ_BYTES))).bytesRead;
  }
  return bytes.subarray(0, filled);
}

/** For a pipe, whose size is not known beforehand. */
async function readToEnd(handle: FileHandle, file: string, signal?: AbortSignal): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of handle.createReadStream({ autoClose: false }) as AsyncIterable<Buffer>) {
    throwIfAborted(signal);
    checkBytes((size += chunk.length), 'the input has at least', file);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The file in pieces, for a reader whose memory must not grow with it. */
export async function* streamBytes(file: string): AsyncGenerator<Uint8Array> {
  try {
    const handle = await open(file);
    yield* handle.createReadStream() as AsyncIterable<Buffer>;
  } catch (cause) {
    throw cannotRead(file, cause);
  }
}

/** Joins small pieces into a few large ones, since each write costs a system call. */
export function* batched(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < 1 << 16) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

const drafts = new Set<string>();

/** For a process that is about to end: deletes what `writeWhole` has not finished. */
export function discardDrafts(): void {
  for (const draft of drafts) rmSync(draft, { force: true });
}

/** Writes beside the target and renames, so that the target is either whole or as it was. */
export async function writeWhole(
  file: string,
  pieces: Iterable<string> | AsyncIterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  const draft = `${file}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  drafts.add(draft);
  try {
    const handle = await open(draft, 'wx');
    try {
      for await (const batch of Symbol.asyncIterator in pieces ? pieces : batched(pieces)) {
        throwIfAborted(signal);
        await handle.writeFile(batch);
      }
    } finally {
      await handle.close();
    }
    await rename(draft, file);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    if ((cause as NodeJS.ErrnoException).syscall === undefined) throw cause;
    throw new TearflowError('CANNOT_WRITE', `cannot be written: ${reasonOf(cause)}`, { file, cause });
  } finally {
    drafts.delete(draft);
  }
}

/** The thread of large-case.ts. */
import { parentPort, workerData } from 'node:worker_threads';
import { TearflowError } from '../support/errors.js';
import { parseCase } from './case-file.js';
import type { ReadMessage, ReadTask } from './large-case.js';
import { onPosition } from './position.js';

const STEPS = 100;

function post(message: ReadMessage, moved?: ArrayBuffer[]): void {
  parentPort?.postMessage(message, moved);
}

let step = -1;
onPosition((fraction) => {
  if (Math.floor(fraction * STEPS) <= step) return;
  step = Math.floor(fraction * STEPS);
  post({ fraction });
});
post({ fraction: 0 });

const { bytes, file } = workerData as ReadTask;
void parseCase(bytes, file).then(
  (network) => {
    const { buses, generators, branches, dcLines } = network;
    const columns = [buses, generators, branches, dcLines].flatMap((table): unknown[] => Object.values(table));
    post({ fraction: 1 });
    post(
      { network },
      columns.flatMap((column) => (ArrayBuffer.isView(column) ? [column.buffer as ArrayBuffer] : [])),
    );
  },
  (error: unknown) => {
    if (!(error instanceof TearflowError)) throw error;
    const place = [error.file, error.line].filter((part) => part !== undefined).join(':');
    post({ code: error.code, message: error.message.replace(`${place}: `, ''), line: error.line });
  },
);

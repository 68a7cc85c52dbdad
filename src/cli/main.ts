#!/usr/bin/env node
/** The `tearflow` command. A command's file imports its library only when it runs, so start-up stays short. */
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { printable } from '../report/text.js';
import { builtFile } from '../support/built-file.js';
import { messageOf, TearflowError } from '../support/errors.js';
import { isOutOfMemory } from '../support/memory.js';
import { addBench } from './bench.js';
import { addGenerate } from './generate.js';
import { addContingency } from './contingency.js';
import { addConvert } from './convert.js';
import { addExperiment } from './experiment.js';
import { addLoadability } from './loadability.js';
import { addNearest } from './nearest.js';
import { addOpf } from './opf.js';
import { addPartition } from './partition.js';
import { addSeries } from './series.js';
import { addWorker } from './worker.js';
import { Exit } from './output.js';
import { clearProgress } from './progress.js';
import { addSolve } from './solve.js';

const COMMANDS = [
  addSolve,
  addNearest,
  addLoadability,
  addOpf,
  addContingency,
  addSeries,
  addPartition,
  addExperiment,
  addBench,
  addGenerate,
  addConvert,
  addWorker,
];

/** A message may repeat a mistyped argument, and with it the password in a queue's address. */
function complain(text: string): void {
  process.stderr.write(printable(text.replace(/(\w:\/\/)\S*@/g, '$1***@')));
}

/** Says what went wrong, and returns the exit status. */
function report(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? Exit.done : Exit.badInput;
  const error = isOutOfMemory(thrown)
    ? new TearflowError('TOO_LARGE', `this is too large for memory: ${messageOf(thrown)}`)
    : thrown;
  clearProgress();
  const known = error instanceof TearflowError;
  const text = known ? error.message : `internal failure: ${(error as Error | undefined)?.stack ?? messageOf(error)}`;
  complain(`tearflow: ${text}\n`);
  return known && !['WORKER_FAILED', 'SOLVER_CLOSED'].includes(error.code) ? Exit.badInput : Exit.internal;
}

// A reader such as `head` may stop listening, which is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? undefined : report(error)),
  );
}

const { version, description } = JSON.parse(readFileSync(builtFile('../package.json'), 'utf8')) as Record<
  string,
  string
>;
const program = new Command('tearflow')
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ writeErr: complain });
for (const add of COMMANDS) add(program);
program.parseAsync().catch((error: unknown) => (process.exitCode = report(error)));

/** What the commands on the runner share: their flags, the place of the journal, and Ctrl-C. */
import { accessSync, constants as modes, existsSync, mkdirSync, rmSync } from 'node:fs';
import { constants, homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Progress } from '../methods/options.js';
import type { RunOptions } from '../studies/runner/options.js';
import { TearflowError } from '../support/errors.js';
import { warn, type OutputFlags } from './output.js';
import { showProgress } from './progress.js';

export type RunFlags = Pick<RunOptions, 'queue' | 'journal' | 'resume'>;

export function withRunFlags(command: Command): Command {
  return command
    .option('--queue <url>', 'let the workers of this Redis compute: redis://HOST:PORT')
    .option('--resume', 'go on from the results that a stopped run of this command kept')
    .option('--journal <path>', 'where results are kept until the run ends (default: beside --out, or in ~/.cache)');
}

/** Calls `stop` on the first Ctrl-C or request to terminate; a second one ends the process at once. */
export function onInterrupt(stop: (name: 'SIGINT' | 'SIGTERM') => void): () => void {
  const release = (): void => void process.off('SIGINT', listener).off('SIGTERM', listener);
  const listener = (name: 'SIGINT' | 'SIGTERM'): void => {
    release();
    stop(name);
  };
  process.on('SIGINT', listener).on('SIGTERM', listener);
  return release;
}

/** `work` computes, writes and prints. The journal is deleted only once all of that has succeeded. */
export async function runStudy(command: Command, work: (options: RunOptions) => Promise<void>): Promise<void> {
  const { queue, resume, ...flags } = command.opts<RunFlags & OutputFlags>();
  const journal = flags.journal ?? (flags.out === undefined ? await cachedJournal(command) : `${flags.out}.journal`);
  if (flags.out !== undefined && resolve(flags.out) === resolve(journal!)) {
    throw new TearflowError('INVALID_OPTION', '--journal and --out must be different files');
  }
  const kept = journal !== undefined && existsSync(journal);
  if (resume && !kept) warn(['No results were kept of this command, so it starts from the beginning.']);
  if (!resume && kept) warn([`A stopped run kept results in ${journal}. Without --resume, this one starts anew.`]);
  const stop = new AbortController();
  const release = onInterrupt((name) => stop.abort(name));
  let progressed = false;
  const onProgress = (progress: Progress): void => {
    progressed ||= Boolean(progress.done);
    showProgress(progress);
  };
  try {
    await work({ queue, journal, resume: resume && kept, signal: stop.signal, onProgress });
    if (journal !== undefined) rmSync(journal, { force: true });
  } catch (error) {
    const resumable = progressed && journal !== undefined && existsSync(journal);
    warn(resumable ? [`Finished results are kept in ${journal}. Add --resume to go on.`] : []);
    if (!stop.signal.aborted) throw error;
    process.stderr.write('tearflow: stopped\n');
    process.exitCode = 128 + constants.signals[stop.signal.reason as 'SIGINT' | 'SIGTERM'];
  } finally {
    release();
  }
}

/** Named after the command line, less the flags that change no result. */
async function cachedJournal(command: Command): Promise<string | undefined> {
  const { fingerprint } = await import('../studies/runner/fingerprint.js');
  const workers: unknown = command.opts().workers;
  const flags = { ...command.opts(), queue: undefined, resume: undefined, json: undefined };
  // An experiment's list of worker counts is part of what it measures.
  const name = fingerprint([process.cwd(), command.args, { ...flags, workers: Array.isArray(workers) ? workers : 0 }]);
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tearflow');
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, modes.W_OK);
    return join(folder, `${command.name()}-${name.slice(0, 16)}.journal`);
  } catch {
    warn(['The cache folder cannot be written, so this run cannot be resumed. Name a file with --journal.']);
    return undefined;
  }
}

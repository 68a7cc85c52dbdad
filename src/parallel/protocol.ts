/**
 * How a team's owner and its threads keep in step.
 *
 * Each thread runs one long piscina task, a shift, and takes its orders from shared memory, since a task's round trip
 * would cost as much as a small solve. To start a round the owner sets COMMAND and BUSY, then moves ROUND on by one.
 * Every thread runs the command and counts BUSY down; the last copies the round's number to DONE.
 *
 * A thread that has had no order for a while ends the shift for all by swapping ROUND for OFF_DUTY, so that an idle
 * team keeps no task, and no process, alive. The owner also moves ROUND by compare-and-swap, so exactly one of them
 * wins. If the owner loses, it starts a new shift. A thread keeps its rank and its program from shift to shift.
 */
import { FLAG_STRIDE } from './flags.js';

export const Word = { round: 0, command: 1, nextRank: 2, busy: FLAG_STRIDE, done: 2 * FLAG_STRIDE } as const;
export const WORD_COUNT = 3 * FLAG_STRIDE;

export const OFF_DUTY = -1;
export const IDLE_MS = 50;

/** The command of a team's first round, in which each thread makes its program. */
export const LOAD = -1;

export interface Member {
  /** From 0 to size - 1. */
  readonly rank: number;
  readonly size: number;
}

/** What each thread runs in a round. */
export type Program = (command: number) => void;

/** The module that a team is started with. */
export interface ProgramModule<Data> {
  createProgram(data: Data, member: Member): Program;
}

export interface Shift {
  readonly words: Int32Array;
  readonly size: number;
  /** The round before this shift's first. */
  readonly round: number;
  /** For the program; sent with the first shift only. */
  readonly data?: unknown;
}

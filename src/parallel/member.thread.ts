/** The entry point of a team's thread. protocol.ts explains the exchange. */
import { createRequire } from 'node:module';
import { workerData } from 'node:worker_threads';
import { awaitChange, spinsFor } from './flags.js';
import { IDLE_MS, LOAD, OFF_DUTY, Word, type Program, type ProgramModule, type Shift } from './protocol.js';

// Piscina passes workerData on unchanged, so the pool itself need not be loaded here.
const module = createRequire(import.meta.url)(workerData as string) as ProgramModule<unknown>;
let program: Program | undefined;

export default function work({ words, size, round, data }: Shift): void {
  const spins = spinsFor(size);
  for (let seen = round, wokeOwner = false; ;) {
    // The thread that woke the owner sleeps at once, to leave it a core.
    const next = awaitChange(words, Word.round, seen, wokeOwner ? 0 : spins, IDLE_MS);
    if (next === OFF_DUTY) return;
    if (next === seen) {
      if (Atomics.load(words, Word.done) !== seen) continue;
      Atomics.compareExchange(words, Word.round, seen, OFF_DUTY);
      Atomics.notify(words, Word.round);
      continue;
    }
    seen = next;
    const command = words[Word.command];
    if (command === LOAD) program = module.createProgram(data, { rank: Atomics.add(words, Word.nextRank, 1), size });
    else if (program) program(command);
    else throw new Error('a thread died while idle, and its share of the work went with it');
    wokeOwner = Atomics.sub(words, Word.busy, 1) === 1;
    if (wokeOwner) {
      Atomics.store(words, Word.done, seen);
      Atomics.notify(words, Word.done);
    }
  }
}

import { Command } from 'commander';
import { number, withSolveFlags } from './flags.js';

/** Adds the flags of a solve, less those that a study of many solves must choose for itself. */
export function withLoadingFlags(command: Command): Command {
  for (const option of withSolveFlags(new Command()).options) {
    if (!['start', 'max-iterations'].includes(option.name())) command.addOption(option);
  }
  return command.option('--workers <n>', "threads for Newton's load flows (default: 1)", number);
}

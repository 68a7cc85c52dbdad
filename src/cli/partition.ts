import type { Command } from 'commander';

export function addPartition(program: Command): void {
  void program;
}

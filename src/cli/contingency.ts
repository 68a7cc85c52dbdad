import type { Command } from 'commander';

export function addContingency(program: Command): void {
  void program;
}

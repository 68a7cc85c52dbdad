import type { Command } from 'commander';

export function addSeries(program: Command): void {
  void program;
}

import type { Command } from 'commander';

export function addExperiment(program: Command): void {
  void program;
}

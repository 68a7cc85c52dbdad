import type { Command } from 'commander';

export function addConvert(program: Command): void {
  void program;
}

import type { Command } from 'commander';

export function addOpf(program: Command): void {
  void program;
}

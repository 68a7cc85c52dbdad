import type { Command } from 'commander';

export function addLoadability(program: Command): void {
  void program;
}

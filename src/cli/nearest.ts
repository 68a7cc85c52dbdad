import type { Command } from 'commander';

export function addNearest(program: Command): void {
  void program;
}

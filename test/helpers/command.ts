/** Runs the built command, and scripts that use the built library, as a user would. */
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const COMMAND = join(ROOT, 'dist/bin/tearflow.cjs');

export function run(program, args, options = {}): Promise<{ status: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(program, args, { maxBuffer: 2 ** 28, timeout: 110_000, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export function tearflow(...args) {
  return run(process.execPath, [COMMAND, ...args]);
}

/** `source` is a module, which can import 'tearflow'. */
export function script(source, flags = []) {
  return run(process.execPath, [...flags, '--input-type=module', '--eval', source], { cwd: ROOT });
}

/** Returns a function that names a file in a folder that lasts for this test file, and writes it if given content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'tearflow-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '', content?) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

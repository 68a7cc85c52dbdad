/** Builds dist/: the library with its types, the WebAssembly modules, and the command. */
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const run = (script, ...args) => promisify(execFile)(process.execPath, [resolve(script), ...args]);

const assemblies = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('asconfig.json'));

try {
  await Promise.all([
    run('typescript/bin/tsc'),
    ...assemblies.map((config) => run('assemblyscript/bin/asc.js', '--config', `src/${config}`)),
    // Loading modules one by one would be a tenth of a whole solve, so the command and each thread's code are single
    // files. As CommonJS they still load each package only when it is needed.
    build({
      entryPoints: [{ in: 'src/cli/main.ts', out: 'tearflow' }, 'src/**/*.thread.ts'],
      outdir: 'dist/bin',
      entryNames: '[name]',
      outExtension: { '.js': '.cjs' },
      bundle: true,
      packages: 'external',
      platform: 'node',
      target: 'node20',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'bundleUrl' },
      banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
    }),
  ]);
} catch (error) {
  process.stderr.write(`${error.stdout ?? ''}${error.stderr ?? error.message}\n`);
  process.exit(1);
}

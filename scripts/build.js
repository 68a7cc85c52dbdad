/** Builds dist/: the library with its types, the WebAssembly modules, and the command. */
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import process from 'node:process';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const { resolve } = createRequire(import.meta.url);
const run = (script, ...args) => promisify(execFile)(process.execPath, [resolve(script), ...args]);

const ASSEMBLIES = ['src/kernels/assembly', 'src/formats/matlab/assembly'];

try {
  await Promise.all([
    run('typescript/bin/tsc'),
    ...ASSEMBLIES.map((folder) => run('assemblyscript/bin/asc.js', '--config', `${folder}/asconfig.json`)),
    // Loading sixty modules one by one would be a tenth of a whole solve, so the command is one file. As CommonJS it
    // still loads each package only when a command needs it.
    build({
      entryPoints: ['src/cli/main.ts'],
      outfile: 'dist/bin/tearflow.cjs',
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

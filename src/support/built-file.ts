import { fileURLToPath } from 'node:url';

/** The URL of a file in dist/. Workers and WebAssembly need built files even when this module runs from src/. */
export function builtFile(path: string): URL {
  return new URL(`../../dist/${path}`, import.meta.url);
}

/** The path of the single file that the build makes of src/.../NAME.thread.ts, for a worker thread to load. */
export function threadFile(name: string): string {
  return fileURLToPath(builtFile(`bin/${name}.thread.cjs`));
}

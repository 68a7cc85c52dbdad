/** The URL of a file in dist/. Workers and WebAssembly need built files even when this module runs from src/. */
export function builtFile(path: string): URL {
  return new URL(`../../dist/${path}`, import.meta.url);
}

export { convert, type ConvertOptions, type ConvertResult } from '../formats/convert.js';
export type { ReadOptions } from '../formats/case-file.js';

export { convert, type ConvertOptions, type ConvertResult } from '../formats/convert.js';

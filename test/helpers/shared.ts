/** The public networks and their reference answers. Guard their use with `hasShared`. */
import { existsSync, readFileSync } from 'node:fs';
import { hasShared, SHARED } from './needs.js';

export function sharedCase(name) {
  return ['matpower', 'pglib', 'textbook'].map((folder) => `${SHARED}cases/${folder}/${name}.m`).find(existsSync);
}

/** The rows of a reference table, as objects by heading. None without the shared folder. */
export function reference(path) {
  if (!hasShared) return [];
  const lines = readFileSync(`${SHARED}reference/${path}`, 'utf8').trim().split(/\r?\n/);
  const [headings, ...rows] = lines.map((line) => line.split(','));
  const value = (text) => (text === '' || Number.isNaN(Number(text)) ? text : Number(text));
  return rows.map((row) => Object.fromEntries(headings.map((heading, at) => [heading, value(row[at])])));
}

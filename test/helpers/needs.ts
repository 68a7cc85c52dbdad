/** What some tests need and a fresh machine may lack. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const SHARED = fileURLToPath(new URL('../../../shared/', import.meta.url));
export const hasShared = existsSync(`${SHARED}reference/load-flow.csv`);

/** For each missing thing, what is skipped for want of it. */
export const MISSING = [!hasShared && 'the tests on public networks, since ../shared is not beside this folder'].filter(
  Boolean,
);

import { MISSING } from './needs.js';

export default function announceSkips() {
  if (MISSING.length > 0 && process.env.TEARFLOW_NO_SKIPS) throw new Error(`Would skip ${MISSING.join('; and ')}.`);
  for (const reason of MISSING) console.warn(`Skipping ${reason}.`);
}

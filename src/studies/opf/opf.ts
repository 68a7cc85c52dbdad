/** The public optimal power flow. */
import type { Network } from '../../network/network.js';
import type { OpfOptions } from './options.js';
import type { OpfResult } from './result.js';

/** Finds the dispatch of least cost or loss within the limits. The solver is loaded on the first call. */
export async function opf(network: Network, options: OpfOptions = {}): Promise<OpfResult> {
  const { runOpf } = await import('./run.js');
  return runOpf(network, options);
}

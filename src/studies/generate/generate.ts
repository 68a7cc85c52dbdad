import type { Controls } from '../../methods/options.js';
import type { Network } from '../../network/network.js';
import { validateNetwork } from '../../network/validate.js';
import { checkInteger, checkNames } from '../../support/check-option.js';
import { TearflowError, throwIfAborted } from '../../support/errors.js';
import { Pace } from '../../support/pace.js';
import { DEFAULT_SEED, seededRandom } from '../../support/random.js';
import { dispatchGrid } from './dispatch.js';
import { layOutGrid } from './grid.js';
import { tile } from './tile.js';

/** Give either `buses`, or `tile` and `copies`. */
export interface GenerateOptions extends Controls {
  readonly buses?: number;
  readonly tile?: Network;
  readonly copies?: number;
  readonly seed?: number;
}

const MOST_BUSES = 4_000_000;

/** A solvable network: a synthetic grid with flat stored voltages, or tied copies of a case. */
export async function generate(options: GenerateOptions): Promise<Network> {
  checkNames(options, ['buses', 'tile', 'copies', 'seed', 'signal', 'onProgress']);
  const { buses, tile: base, copies, seed = DEFAULT_SEED, ...controls } = options;
  checkInteger('buses', buses, 2, MOST_BUSES);
  checkInteger('seed', seed, 0);
  throwIfAborted(controls.signal);
  const random = seededRandom(seed);
  if (buses !== undefined && base === undefined && copies === undefined) {
    const pace = new Pace(controls.signal);
    controls.onProgress?.({ phase: 'generate' });
    const grid = layOutGrid(buses, random);
    if (pace.due) await pace.rest();
    return dispatchGrid(grid, random, controls);
  }
  if (buses !== undefined || base === undefined || copies === undefined) {
    throw new TearflowError('INVALID_OPTION', 'give either buses, or both tile and copies');
  }
  validateNetwork(base);
  checkInteger('copies', copies, 1, Math.floor(MOST_BUSES / base.buses.count));
  return tile(base, copies, random, controls);
}

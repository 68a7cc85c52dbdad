/** `newton`: the whole network as one stage, in its best order, on the caller's thread. */
import type { Model } from '../../network/model.js';
import { NewtonEngine } from './engine.js';
import { makePlan } from './plan.js';

export function prepare({ topology }: Model): Promise<NewtonEngine> {
  return Promise.resolve(new NewtonEngine(makePlan(topology.graph)));
}

/** Apart from the study itself, so that the command can list the choices without loading it. */
import type { Scale } from '../../methods/options.js';
import type { LoadFlowStudyOptions } from '../load-flow-study.js';

export const CURVES = ['pv', 'qv'] as const;
export type CurveKind = (typeof CURVES)[number];

export const PERTURBATION_METHODS = ['local-search', 'linear-perturbation'] as const;
export type PerturbationMethod = (typeof PERTURBATION_METHODS)[number];

export interface LoadabilityOptions extends LoadFlowStudyOptions {
  /** What the multiplier acts on: all loads, P and Q (the default), or the generators' P as well. */
  readonly scale?: Scale;
  /** The number of the bus whose curve is drawn. By default the weakest. */
  readonly bus?: number;
  /** Default `pv`. */
  readonly curve?: CurveKind;
  /** Also searches for the limit by this method, from the last Newton solution. */
  readonly perturbation?: PerturbationMethod;
}

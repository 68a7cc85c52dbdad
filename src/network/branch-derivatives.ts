/**
 * Derivatives of one branch's flows (pFrom, qFrom, pTo, qTo) with respect to six variables: angle and magnitude at
 * the from bus, the same at the to bus, the tap and the shift. Each flow is its own end's term plus a cross term
 *
 *   X = |V_from| |V_to| / tap  times a sinusoid of  (angle_from - angle_to - shift)
 */
import { TwoPort } from './admittance.js';
import type { Branches, Voltages } from './network.js';

export const BRANCH_VARIABLES = 6;
const [FROM, TO, TAP] = [1, 3, 4];
/** How each variable turns the sinusoid. */
const TURN = [1, 0, -1, 0, 0, -1];

export class BranchDerivatives {
  private readonly port: TwoPort = new TwoPort();
  /** By flow: X, its derivative in the angle, the own term over |V|^2, and the part of that behind the tap. */
  private readonly cross: Float64Array = new Float64Array(4);
  private readonly slope: Float64Array = new Float64Array(4);
  private readonly own: Float64Array = new Float64Array(4);
  private readonly tapped: Float64Array = new Float64Array(4);
  /** By variable: the derivative of ln X through the magnitudes and the tap. */
  private readonly stretch: Float64Array = new Float64Array(BRANCH_VARIABLES);

  /** Becomes the given branch. One object serves a whole loop. */
  of(branches: Branches, row: number, { vm, va }: Voltages): this {
    const { cross, slope, own, tapped, stretch } = this;
    const y = this.port.of(branches, row);
    const from = branches.from[row];
    const to = branches.to[row];
    const cos = vm[from] * vm[to] * Math.cos(va[from] - va[to]);
    const sin = vm[from] * vm[to] * Math.sin(va[from] - va[to]);
    slope[1] = cross[0] = cos * y.gft + sin * y.bft;
    slope[0] = -(cross[1] = sin * y.gft - cos * y.bft);
    slope[3] = -(cross[2] = cos * y.gtf - sin * y.btf);
    slope[2] = cross[3] = -sin * y.gtf - cos * y.btf;
    own[0] = y.gff;
    own[1] = -y.bff;
    own[2] = y.gtt;
    own[3] = -y.btt;
    tapped[0] = y.gff - branches.gFrom[row];
    tapped[1] = branches.bFrom[row] - y.bff;
    stretch[FROM] = 1 / vm[from];
    stretch[TO] = 1 / vm[to];
    stretch[TAP] = -1 / branches.tap[row];
    return this;
  }

  first(flow: number, variable: number): number {
    const { stretch } = this;
    const cross = this.slope[flow] * TURN[variable] + this.cross[flow] * stretch[variable];
    if (variable === (flow < 2 ? FROM : TO)) return cross + (2 * this.own[flow]) / stretch[variable];
    return variable === TAP ? cross + (2 * this.tapped[flow] * stretch[TAP]) / stretch[FROM] ** 2 : cross;
  }

  second(flow: number, a: number, b: number): number {
    const { stretch } = this;
    const scaling = a !== b ? 1 : a === TAP ? 2 : 0;
    const cross =
      this.cross[flow] * (scaling * stretch[a] * stretch[b] - TURN[a] * TURN[b]) +
      this.slope[flow] * (TURN[a] * stretch[b] + stretch[a] * TURN[b]);
    if (a === b && a === (flow < 2 ? FROM : TO)) return cross + 2 * this.own[flow];
    const ratio = stretch[TAP] / stretch[FROM];
    if (a === TAP && b === TAP) return cross + 6 * this.tapped[flow] * ratio ** 2;
    return Math.min(a, b) === FROM && Math.max(a, b) === TAP ? cross + 4 * this.tapped[flow] * ratio : cross;
  }
}

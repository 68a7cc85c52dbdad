/** Branch admittances and the bus admittance matrix Y = G + jB. */
import type { Graph } from './graph.js';
import { connects, type Branches, type Network } from './network.js';
import type { Topology } from './topology.js';

/** The currents into a branch: I_from = Yff V_from + Yft V_to and I_to = Ytf V_from + Ytt V_to. */
export class TwoPort {
  gff: number = 0;
  bff: number = 0;
  gft: number = 0;
  bft: number = 0;
  gtf: number = 0;
  btf: number = 0;
  gtt: number = 0;
  btt: number = 0;

  /** Becomes the given branch. One object serves a whole loop, which then allocates nothing. */
  of(branches: Branches, row: number): this {
    const r = branches.r[row];
    const x = branches.x[row];
    const tap = branches.tap[row];
    const shift = branches.shift[row];
    const g = r / (r * r + x * x);
    const b = -x / (r * r + x * x);
    const cos = (shift === 0 ? 1 : Math.cos(shift)) / tap;
    const sin = (shift === 0 ? 0 : Math.sin(shift)) / tap;
    const withCharging = b + branches.b[row] / 2;
    this.gtt = g + branches.gTo[row];
    this.btt = withCharging + branches.bTo[row];
    this.gff = g / (tap * tap) + branches.gFrom[row];
    this.bff = withCharging / (tap * tap) + branches.bFrom[row];
    this.gft = b * sin - g * cos;
    this.bft = -b * cos - g * sin;
    this.gtf = -b * sin - g * cos;
    this.btf = g * sin - b * cos;
    return this;
  }
}

/** Y on the pattern of a graph: `g` and `b` follow `graph.neighbour`, and the diagonal stands apart. */
export interface Admittance {
  readonly graph: Graph;
  readonly g: Float64Array;
  readonly b: Float64Array;
  readonly selfG: Float64Array;
  readonly selfB: Float64Array;
}

export function emptyAdmittance(graph: Graph): Admittance {
  const { size, neighbour } = graph;
  return {
    graph,
    g: new Float64Array(neighbour.length),
    b: new Float64Array(neighbour.length),
    selfG: new Float64Array(size),
    selfB: new Float64Array(size),
  };
}

/** `topology` may come from the same network with more branches in service: their entries are then zero. */
export function buildAdmittance({ buses, branches }: Network, { graph, forward, backward }: Topology): Admittance {
  const admittance = emptyAdmittance(graph);
  const { g, b, selfG, selfB } = admittance;
  selfG.set(buses.shuntG);
  selfB.set(buses.shuntB);
  const port = new TwoPort();
  for (let row = 0; row < branches.count; row++) {
    if (!connects(buses, branches, row)) continue;
    const from = branches.from[row];
    const to = branches.to[row];
    port.of(branches, row);
    selfG[from] += port.gff;
    selfB[from] += port.bff;
    selfG[to] += port.gtt;
    selfB[to] += port.btt;
    if (from === to) {
      selfG[from] += port.gft + port.gtf;
      selfB[from] += port.bft + port.btf;
    } else {
      g[forward[row]] += port.gft;
      b[forward[row]] += port.bft;
      g[backward[row]] += port.gtf;
      b[backward[row]] += port.btf;
    }
  }
  return admittance;
}

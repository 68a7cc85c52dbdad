/**
 * Lays out a synthetic grid. Regions of about forty buses stand on a lattice. Each has a plant, a 345 kV hub on a
 * meshed backbone, and a 138 kV network of feeders with a few loops, small generators and ties to its neighbour.
 */
import { BusType, type Network } from '../../network/network.js';
import { createBranches, createBuses, createDcLines, createGenerators } from '../../network/tables.js';
import { below, between, type Random } from '../../support/random.js';

const REGION_BUSES = 40;
/** Places within a region. The load buses follow. */
const PLANT = 0;
const HUB = 1;
const SUBSTATION = 2;

type Line = [from: number, to: number, r: number, x: number, b: number, tap: number];
type Unit = [bus: number, p: number, setpoint: number];

export function rounded(value: number, digits: number): number {
  return Math.round(value * 10 ** digits) / 10 ** digits;
}

/** Every plant is a slack at an angle of its own, so this network is solvable whatever its size. */
export function layOutGrid(count: number, random: Random): Network {
  const regions = Math.max(1, Math.round(count / REGION_BUSES));
  const width = Math.ceil(Math.sqrt(regions));
  const firstOf = (region: number): number => Math.floor((region * count) / regions);
  const buses = createBuses(count);
  const lines: Line[] = [];
  const units: Unit[] = [];
  for (let region = 0; region < regions; region++) {
    const first = firstOf(region);
    const [column, row] = [region % width, Math.floor(region / width)];
    buses.area.fill(
      1 + Math.floor(column / 4) + Math.floor(row / 4) * Math.ceil(width / 4),
      first,
      firstOf(region + 1),
    );
    layOutRegion(buses, first, firstOf(region + 1), { lines, units, random });
    // Long waves and local noise in the plants' angles make the regions trade power.
    buses.va[first + PLANT] =
      0.1 * Math.sin(column / 3) + 0.1 * Math.sin(row / 4) + (region && between(random, -0.02, 0.02));

    const neighbours = [column > 0 ? region - 1 : -1, region - width].filter((other) => other >= 0);
    const certain = below(random, neighbours.length);
    neighbours.forEach((other, k) => {
      if (k !== certain && random() < 0.4) return;
      const x = between(random, 0.015, 0.04);
      lines.push([firstOf(other) + HUB, first + HUB, x / 11, x, 8 * x, 1]);
      const outskirt = (of: number): number => firstOf(of + 1) - 1 - below(random, 8);
      if (random() < 0.3) lines.push([outskirt(other), outskirt(region), 0.04, 0.18, 0.03, 1]);
    });
  }

  const branches = createBranches(lines.length);
  lines.forEach(([from, to, r, x, b, tap], row) => {
    branches.from[row] = from;
    branches.to[row] = to;
    branches.r[row] = rounded(r, 5);
    branches.x[row] = rounded(x, 5);
    branches.b[row] = rounded(b, 5);
    branches.tap[row] = tap;
  });
  const generators = createGenerators(units.length);
  units.forEach(([bus, p, setpoint], row) => {
    generators.bus[row] = bus;
    generators.p[row] = p;
    generators.vSetpoint[row] = rounded(setpoint, 3);
  });
  const name = `grid${count}`;
  return { name, baseMva: 100, buses, generators, branches, dcLines: createDcLines(0), costs: [], warnings: [] };
}

interface Drawing {
  readonly lines: Line[];
  readonly units: Unit[];
  readonly random: Random;
}

function layOutRegion(buses: Network['buses'], first: number, end: number, { lines, units, random }: Drawing): void {
  buses.baseKv.fill(138, first, end);
  buses.baseKv.set([20, 345], first);
  buses.type[first + PLANT] = BusType.slack;
  units.push([first + PLANT, 0, between(random, 1.025, 1.04)]);
  lines.push([first + HUB, first + PLANT, 0.0004, between(random, 0.015, 0.02), 0, 1]);
  const substation = first + SUBSTATION;
  if (substation < end) lines.push([first + HUB, substation, 0.0005, between(random, 0.02, 0.025), 0, 0.975]);
  for (let bus = first + HUB; bus < end; bus++) {
    buses.loadP[bus] = rounded(between(random, 0.02, 0.12), 4);
    buses.loadQ[bus] = rounded(buses.loadP[bus] * between(random, 0.15, 0.4), 4);
    if (bus <= substation + 4 || random() > 0.08) continue;
    buses.type[bus] = BusType.generator;
    units.push([bus, rounded(between(random, 0.1, 0.3), 3), between(random, 1.01, 1.025)]);
  }

  // Each bus, from the centre outward, is fed from the nearest one before it.
  const sites = Array.from({ length: Math.max(0, end - substation) }, (_, k) => {
    const [radius, bearing] = [Math.sqrt(k), between(random, 0, 2 * Math.PI)];
    return { bus: substation + k, x: radius * Math.cos(bearing), y: radius * Math.sin(bearing), served: 0 };
  });
  for (let k = sites.length - 1; k > 0; k--) {
    const site = sites[k];
    const distance = (other: typeof site): number => Math.sqrt((other.x - site.x) ** 2 + (other.y - site.y) ** 2);
    const [feeder, second] = sites.slice(0, k).sort((a, b) => distance(a) - distance(b));
    site.served += buses.loadP[site.bus];
    feeder.served += site.served;
    const connect = (other: typeof site, circuits: number): void => {
      const x = 0.01 + 0.025 * distance(other);
      lines.push([other.bus, site.bus, x / 4 / circuits, x / circuits, (x / 5) * circuits, 1]);
    };
    connect(feeder, Math.ceil(site.served / 0.4));
    if (k > 1 && random() < 0.25) connect(second, 1);
  }
}

import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';

export interface Vertex {
  /** Its index in the drawing. */
  readonly item: number;
  readonly radius: number;
  x: number;
  y: number;
}

export interface Link {
  readonly source: Vertex;
  readonly target: Vertex;
}

const TICKS = 200;
const HOP = 30;

/** Hops from one vertex to each that it reaches, nearest first. */
function hopsFrom(start: Vertex, neighbours: ReadonlyMap<Vertex, Vertex[]>): Map<Vertex, number> {
  const hops = new Map([[start, 0]]);
  for (const [vertex, count] of hops) {
    for (const next of neighbours.get(vertex) ?? []) if (!hops.has(next)) hops.set(next, count + 1);
  }
  return hops;
}

/** Forces cannot undo a fold, so the vertices start unfolded: each axis runs between two that lie far apart. */
function unfold(vertices: readonly Vertex[], links: readonly Link[]): void {
  const neighbours = new Map(vertices.map((vertex): [Vertex, Vertex[]] => [vertex, []]));
  for (const { source, target } of links) {
    neighbours.get(source)?.push(target);
    neighbours.get(target)?.push(source);
  }
  const reached = [...hopsFrom(links[0].source, neighbours).keys()];
  const poles = [hopsFrom(reached[reached.length - 1], neighbours)];
  const remoteness = (vertex: Vertex): number => Math.min(...poles.map((hops) => hops.get(vertex) ?? 0));
  while (poles.length < 4) {
    poles.push(
      hopsFrom(
        reached.reduce((a, b) => (remoteness(b) > remoteness(a) ? b : a)),
        neighbours,
      ),
    );
  }
  reached.forEach((vertex, k) => {
    const [west, east, north, south] = poles.map((hops) => hops.get(vertex) ?? 0);
    vertex.x = HOP * (west - east) + Math.cos(k);
    vertex.y = HOP * (north - south) + Math.sin(k);
  });
}

/** Places the vertices by forces. Cases have no coordinates, so distances in the picture mean nothing electrical. */
export function layOut(vertices: Vertex[], links: Link[], aspect: number): void {
  if (links.length > 0) unfold(vertices, links);
  const springs = forceLink<Vertex, Link>(links).distance(({ source, target }) => source.radius + target.radius + 14);
  forceSimulation(vertices)
    .force('link', springs)
    .force(
      'charge',
      forceManyBody<Vertex>().strength(({ radius }) => -14 * radius),
    )
    .force(
      'collide',
      forceCollide<Vertex>(({ radius }) => radius + 2),
    )
    .force('x', forceX().strength(0.06 / aspect))
    .force('y', forceY().strength(0.06 * aspect))
    .alphaDecay(1 - 0.001 ** (1 / TICKS))
    .stop()
    .tick(TICKS);
}

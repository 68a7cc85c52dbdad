/** The network, coloured by subnetwork or by voltage, with the ties between subnetworks marked. */
import { legend, scale, type ScaleOptions } from '@observablehq/plot';
import { create } from 'd3-selection';
import { zoom, type D3ZoomEvent } from 'd3-zoom';
import type { Drawing, NetworkMap } from '../page.js';
import { button, element } from './dom.js';
import { layOut, type Link, type Vertex } from './layout.js';

const ASPECT = 2;
const BUS_RADIUS = 5;
const MOST_IN_LEGEND = 10;

type PartName = (part: number) => string;

/** Some of a drawing's vertices, laid out. */
interface View {
  readonly drawing: Drawing;
  readonly vertices: Vertex[];
  readonly links: Link[];
  /** Whether a vertex is only a neighbour of what was opened. */
  readonly isOutside: (item: number) => boolean;
  /** The district that a click on a vertex opens. */
  readonly opens: (item: number) => number | undefined;
}

function viewOf(
  drawing: Drawing,
  radiusOf: (item: number) => number,
  shows: (item: number) => boolean,
  opens: View['opens'],
): View {
  const byItem = new Map<number, Vertex>();
  const vertexOf = (item: number): Vertex => {
    const vertex = byItem.get(item) ?? { item, radius: radiusOf(item), x: NaN, y: NaN };
    byItem.set(item, vertex);
    return vertex;
  };
  const links: Link[] = [];
  for (let at = 0; at < drawing.edges.length; at += 2) {
    const [from, to] = [drawing.edges[at], drawing.edges[at + 1]];
    if (shows(from) || shows(to)) links.push({ source: vertexOf(from), target: vertexOf(to) });
  }
  drawing.label.forEach((_, item) => shows(item) && vertexOf(item));
  const vertices = [...byItem.values()];
  layOut(vertices, links, Math.sqrt(ASPECT));
  return { drawing, vertices, links, isOutside: (item) => !shows(item), opens };
}

function coloursOf({ part, vm }: Drawing, byVoltage: boolean, nameOf: PartName): ScaleOptions {
  if (!byVoltage) {
    const domain = [...new Set(part)].sort((a, b) => a - b);
    return { type: 'categorical', scheme: 'tableau10', domain, tickFormat: nameOf };
  }
  const reach = vm.reduce((most, value) => (value > 0 ? Math.max(most, Math.abs(value - 1)) : most), 0.01);
  return { type: 'linear', scheme: 'rdylbu', domain: [1 - reach, 1 + reach], clamp: true, label: 'Voltage, p.u.' };
}

function picture(
  { drawing, vertices, links, isOutside, opens }: View,
  fill: (item: number) => string,
  nameOf: PartName,
  open: (district: number) => void,
): Element {
  const extent = (axis: 'x' | 'y'): [number, number] => {
    const low = Math.min(-120, ...vertices.map((vertex) => vertex[axis] - vertex.radius)) - 8;
    return [low, Math.max(120, ...vertices.map((vertex) => vertex[axis] + vertex.radius)) + 8 - low];
  };
  const [[left, width], [top, height]] = [extent('x'), extent('y')];
  const svg = create('svg').attr('viewBox', [left, top, width, height]).attr('class', 'map');
  const canvas = svg.append('g');
  const isTie = ({ source, target }: Link): boolean => drawing.part[source.item] !== drawing.part[target.item];
  canvas
    .selectAll('path')
    .data(links.toSorted((a, b) => Number(isTie(a)) - Number(isTie(b))))
    .join('path')
    .attr('class', (link) => (isTie(link) ? 'tie' : 'line'))
    .attr('d', ({ source, target }) => `M${source.x},${source.y}L${target.x},${target.y}`);
  canvas
    .selectAll('circle')
    .data(vertices)
    .join('circle')
    .attr('cx', ({ x }) => x)
    .attr('cy', ({ y }) => y)
    .attr('r', ({ radius }) => radius)
    .attr('fill', ({ item }) => fill(item))
    .classed('outside', ({ item }) => isOutside(item))
    .classed('opens', ({ item }) => opens(item) !== undefined)
    .on('click', (_, { item }) => {
      const district = opens(item);
      if (district !== undefined) open(district);
    })
    .append('title')
    .text(
      ({ item }) =>
        `${drawing.label[item]}, ${nameOf(drawing.part[item])}${drawing.vm.length > 0 ? `, ${drawing.vm[item]} p.u.` : ''}`,
    );
  // A plain turn of the wheel is left to scroll the page.
  const zooming = zoom<SVGSVGElement, undefined>()
    .filter((event: MouseEvent) => event.type !== 'wheel' || event.ctrlKey)
    .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, undefined>) =>
      canvas.attr('transform', transform.toString()),
    );
  return svg.call(zooming).node() as Element;
}

export function drawNetwork({ buses, districts, partNames }: NetworkMap): Element {
  const nameOf: PartName = (part) => `part ${partNames?.[part] ?? part}`;
  const holder = element('div', '');
  const whole = districts ?? buses;
  if (!whole) return holder;
  const largest = Math.max(...(districts?.size ?? []));
  const radiusOf = (item: number): number =>
    districts ? 3 + 17 * Math.sqrt(districts.size[item] / largest) : BUS_RADIUS;
  const overview = viewOf(
    whole,
    radiusOf,
    () => true,
    (item) => (districts && buses ? item : undefined),
  );
  const hasVoltages = whole.vm.length > 0;

  const show = (view: View, byVoltage: boolean): void => {
    const { drawing } = view;
    const colours = coloursOf(buses ?? whole, byVoltage, nameOf);
    const colour = scale({ color: colours });
    const fill = (item: number): string =>
      byVoltage && !drawing.vm[item]
        ? 'black'
        : (colour.apply((byVoltage ? drawing.vm : drawing.part)[item]) as string);
    const open = (district: number): void => {
      if (!buses) return;
      const inside = (bus: number): boolean => buses.district[bus] === district;
      show(
        viewOf(
          buses,
          () => BUS_RADIUS,
          inside,
          (bus) => (inside(bus) ? undefined : buses.district[bus]),
        ),
        byVoltage,
      );
    };
    const controls = element('div', 'controls');
    if (view !== overview) controls.append(button('Back to the whole', () => show(overview, byVoltage)));
    if (hasVoltages)
      controls.append(button(`Colour by ${byVoltage ? 'subnetwork' : 'voltage'}`, () => show(view, !byVoltage)));
    if (byVoltage || new Set(whole.part).size <= MOST_IN_LEGEND) controls.append(legend({ color: colours }));
    const faint = view === overview ? '' : ' Faint buses lie in other districts, and open them.';
    controls.append(element('span', 'note', `Red lines are ties.${faint} Drag to pan, Ctrl and wheel to zoom.`));
    holder.replaceChildren(controls, picture(view, fill, nameOf, open));
  };
  show(overview, hasVoltages && new Set(whole.part).size === 1);
  return holder;
}

import { barX, dot, line, plot, pointer, ruleX, tip, type Markish, type ScaleOptions } from '@observablehq/plot';
import type { Axis, Bars, Curves } from '../page.js';

const WIDTH = 540;
const GREY = '#8a919c';
const COLOURS = ['#2f6fce', '#e08a1e', '#2f9e6e', '#c8473f', '#8a5fc7', '#2aa5b8', '#b5689a', '#7d6b4e'];

function scaleOf({ label, log, whole }: Axis): ScaleOptions {
  const tickFormat =
    log === 10
      ? '.0e'
      : (value: number) => (whole && !Number.isInteger(value) ? '' : String(Number(value.toPrecision(8))));
  return {
    label,
    type: log ? 'log' : 'linear',
    base: log,
    grid: true,
    nice: true,
    labelArrow: 'none',
    ticks: 6,
    tickFormat,
  };
}

/** Waiting and guides recede. */
function legendOf(names: readonly string[], muted: (name: string) => boolean): ScaleOptions {
  const domain = [...new Set(names)];
  let next = 0;
  return {
    domain,
    range: domain.map((name) => (muted(name) ? GREY : COLOURS[next++ % COLOURS.length])),
    legend: domain.length > 1,
  };
}

export function drawCurves({ x, y, series }: Curves): Element {
  const drawable = series.map((one) => ({
    ...one,
    points: one.points.filter(([, value]) => value !== null && (!y.log || value > 0)),
  }));
  const marks = drawable.flatMap((one): Markish[] => {
    const { style, points } = one;
    const colour = (): string => one.name;
    const dashes = style === 'dashed' ? '6,4' : style === 'guide' ? '2,3' : undefined;
    return [
      line(points, { stroke: colour, strokeDasharray: dashes, strokeWidth: style === 'guide' ? 1.2 : 2 }),
      style === 'marked' ? dot(points, { fill: colour, r: points.length > 100 ? 1.5 : 3.5 }) : null,
    ];
  });
  const all = drawable.flatMap(({ name, points }) => points.map(([x, y]) => ({ name, x, y })));
  const title = (point: (typeof all)[number]): string =>
    `${point.name}\n${x.label}: ${point.x}\n${y.label}: ${point.y}`;
  return plot({
    width: WIDTH,
    height: 320,
    marginLeft: 60,
    marginBottom: 40,
    marginTop: 28,
    x: scaleOf(x),
    y: scaleOf(y),
    color: legendOf(
      series.map(({ name }) => name),
      (name) => series.some((one) => one.name === name && one.style === 'guide'),
    ),
    marks: [...marks, tip(all, pointer({ x: 'x', y: 'y', title }))],
  });
}

export function drawBars({ x, bars }: Bars): Element {
  const rows = [...new Set(bars.map(({ row }) => row))];
  return plot({
    width: WIDTH,
    height: 50 + 22 * rows.length,
    marginLeft: Math.min(260, 20 + 5.6 * Math.max(...rows.map(({ length }) => length))),
    marginBottom: 40,
    x: scaleOf(x),
    y: { domain: rows, label: null },
    color: legendOf(
      bars.map(({ series }) => series),
      (name) => name === 'waiting',
    ),
    marks: [barX(bars, { x: 'value', y: 'row', fill: 'series', tip: true }), ruleX([0])],
  });
}

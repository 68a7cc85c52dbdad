import type { OpfResult } from '../../studies/opf/result.js';
import { counted } from '../../support/text.js';
import { opfVerdict, subjectOf, UNITS } from '../opf-text.js';
import type { Page, Section } from './page.js';
import { pointsOf } from './envelope.js';
import { tableOf } from './sections.js';
import { voltageProfile, voltagesOf } from './state-sections.js';

function progress({ history, objective }: OpfResult): Section[] {
  const x = { label: 'Outer iteration', whole: true };
  const [values, violations] = (['objective', 'maxViolation'] as const).map((key) =>
    pointsOf(
      history.map((entry) => entry[key]),
      0,
    ),
  );
  return [
    {
      kind: 'curves',
      title: 'Objective',
      x,
      y: { label: objective === 'cost' ? 'Cost, $/h' : 'Losses, MW' },
      series: [{ name: objective, style: 'marked', points: values }],
    },
    {
      kind: 'curves',
      title: 'Largest violation',
      x,
      y: { label: 'p.u.', log: 10 },
      series: [{ name: 'violation', style: 'marked', points: violations }],
    },
  ];
}

function dispatch(result: OpfResult): Section[] {
  const { buses, generators, baseMva } = result.dispatched;
  const priceUnit = result.objective === 'cost' ? '$/MWh' : 'MW of loss per MW';
  const prices = Float64Array.from(
    result.buses.filter(({ vm }) => vm > 0),
    ({ price = NaN }) => price,
  ).sort();
  const units = [...result.generators.keys()].filter((unit) => generators.inService[unit]);
  return [
    {
      kind: 'curves',
      title: 'Marginal prices',
      x: { label: 'Buses, from the cheapest to the dearest', whole: true },
      y: { label: priceUnit },
      series: [{ name: 'price', style: 'line', points: pointsOf(prices) }],
    },
    voltageProfile(result.dispatched, voltagesOf(result.buses)),
    ...tableOf('Binding limits', result.binding, {
      Where: (limit) => subjectOf(result, limit),
      Kind: ({ kind, side }) => `${side} ${kind}`,
      Limit: ({ limit }) => limit,
      Unit: ({ kind }) => UNITS[kind],
      [`Worth, ${result.objective === 'cost' ? '$/h' : 'MW'} per unit`]: ({ multiplier }) => multiplier,
    }),
    ...tableOf(
      'Dispatch',
      units.sort((a, b) => result.generators[b].p - result.generators[a].p),
      {
        Generator: (unit) => unit + 1,
        Bus: (unit) => result.generators[unit].bus,
        Name: (unit) => buses.name[generators.bus[unit]],
        MW: (unit) => result.generators[unit].p,
        'Most MW': (unit) => generators.pMax[unit] * baseMva,
        Mvar: (unit) => result.generators[unit].q,
        'Voltage, p.u.': (unit) => result.buses[generators.bus[unit]].vm,
        [`Price, ${priceUnit}`]: (unit) => result.buses[generators.bus[unit]].price,
      },
    ),
  ];
}

export function opfPage(result: OpfResult): Page {
  const { cost, reason } = result;
  const solved = result.status === 'solved';
  return {
    title: `Optimal power flow of ${result.case}`,
    summary: `${opfVerdict(result)}${reason ? `: ${reason}` : ''}`,
    facts: {
      ...(solved && {
        Cost: cost === null ? undefined : `${cost.toFixed(2)} $/h`,
        Losses: `${result.lossMw.toFixed(3)} MW`,
      }),
      Method: `least ${result.objective} over ${counted(result.controlCount, 'control')}, ${result.hessian} Hessian`,
      Iterations: `${result.iterations} outer, ${result.innerIterations} inner`,
      'Largest violation': `${result.maxViolation.toExponential(1)} p.u.`,
    },
    warnings: result.warnings,
    sections: [
      ...tableOf('Limits in the way', result.violations, {
        Where: (violation) => subjectOf(result, violation),
        Kind: ({ kind }) => kind,
        Value: ({ value }) => value,
        Limit: ({ limit }) => limit,
        Excess: ({ excess }) => excess,
        Unit: ({ kind }) => UNITS[kind],
      }),
      ...(solved ? dispatch(result) : []),
      ...progress(result),
    ],
  };
}

import type { Network } from '../../network/network.js';
import type { NearestResult } from '../../studies/nearest/nearest.js';
import { nearestFacts, nearestVerdict } from '../solvability-text.js';
import type { Page } from './page.js';
import { tableOf } from './sections.js';
import { namesOf, powerBars, triedTable, voltageProfile, voltagesOf } from './state-sections.js';

export function nearestPage(network: Network, result: NearestResult): Page {
  const { adjustments, buses } = result;
  const nameOf = namesOf(network);
  const vmOf = new Map(buses.map(({ id, vm }) => [id, vm]));
  return {
    title: `Nearest solvable case to ${result.case}`,
    summary: nearestVerdict(result),
    facts: nearestFacts(result),
    warnings: result.warnings,
    sections: [
      ...powerBars('Largest changes: inject more, by shedding load or generating', adjustments),
      ...(buses.length > 0 ? [{ ...voltageProfile(network, voltagesOf(buses)), note: 'After the changes.' }] : []),
      ...tableOf('Changes', adjustments, {
        Bus: ({ bus }) => bus,
        Name: ({ bus }) => nameOf(bus),
        MW: ({ p }) => p,
        Mvar: ({ q }) => q,
        'Voltage after, p.u.': ({ bus }) => vmOf.get(bus),
      }),
      ...triedTable(result.tried),
    ],
  };
}

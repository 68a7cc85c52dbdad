/** The choice of a slack for each island, and the islands that get none. */
import { counted, listSome } from '../support/text.js';
import type { Labelling } from './graph.js';
import { BusType, connects, type Network } from './network.js';

/** A bus's claim to be its island's slack, from none to the best. */
const Claim = { none: 0, unitOnLoadBus: 1, source: 2, generatorBus: 3, slack: 4 } as const;

const Units = { none: 0, listed: 1, running: 3 } as const;

/** Changes `role`, and returns what the user should know of the changes. */
export function giveEachIslandASlack(network: Network, islands: Labelling, role: Uint8Array): string[] {
  if (islands.count === 1 && role.includes(BusType.slack)) return [];
  const { buses, generators, baseMva } = network;
  const units = new Uint8Array(buses.count);
  generators.bus.forEach((bus, unit) => (units[bus] |= generators.inService[unit] ? Units.running : Units.listed));
  const best = bestClaims(network, islands, role, units);

  const chosen: number[] = [];
  const bare: number[] = [];
  for (const bus of best) {
    if (bus < 0 || role[bus] === BusType.slack) continue;
    role[bus] = BusType.slack;
    (units[bus] === Units.running ? chosen : bare).push(buses.id[bus]);
  }
  const dead: number[] = [];
  let lostLoad = 0;
  for (let bus = 0; bus < buses.count; bus++) {
    if (best[islands.label[bus]] >= 0 || role[bus] === BusType.isolated) continue;
    role[bus] = BusType.isolated;
    dead.push(buses.id[bus]);
    lostLoad += (buses.loadP[bus] + buses.currentLoadP[bus] + buses.admittanceLoadP[bus]) * baseMva;
  }

  const warnings: string[] = [];
  if (chosen.length > 0) {
    warnings.push(`Bus ${listSome(chosen)} became the slack of an island that had no slack with a generator.`);
  }
  if (bare.length > 0) {
    warnings.push(`Slack bus ${listSome(bare)} has no generator, and supplies its island as an ideal source.`);
  }
  if (dead.length > 0) {
    warnings.push(
      `No generator reaches ${counted(dead.length, 'bus', 'buses')} (${listSome(dead)}): ` +
        `${dead.length === 1 ? 'it is' : 'they are'} dead, and ${lostLoad.toFixed(3)} MW of load is not served.`,
    );
  }
  return [...warnings, ...strandedDcLines(network, role)];
}

/** A DC line is two injections, so one end goes on when the other is dead. Marking a bus isolated stops both. */
function strandedDcLines({ buses, dcLines }: Network, role: Uint8Array): string[] {
  const kept: number[] = [];
  const stopped: number[] = [];
  dcLines.from.forEach((from, row) => {
    const live = [from, dcLines.to[row]].filter((bus) => role[bus] !== BusType.isolated);
    if (dcLines.inService[row] && live.length === 1)
      (connects(buses, dcLines, row) ? kept : stopped).push(buses.id[live[0]]);
  });
  return [
    kept.length > 0 &&
      `The DC line at bus ${listSome(kept)} keeps its scheduled injection there, although its other end is dead. ` +
        'Take it out of service if it would block.',
    stopped.length > 0 &&
      `The DC line at bus ${listSome(stopped)} carries nothing, since its other end is marked isolated.`,
  ].filter((warning) => warning !== false);
}

/**
 * By island: the bus with the best claim, or -1. A slack for which no generator is listed stands for the grid outside,
 * whereas one whose generators are all out of service supplies nothing.
 */
function bestClaims(
  { buses, generators }: Network,
  islands: Labelling,
  role: Uint8Array,
  units: Uint8Array,
): Int32Array {
  const claim = (bus: number): number => {
    if (role[bus] === BusType.isolated) return Claim.none;
    if (role[bus] !== BusType.load) return role[bus] === BusType.slack ? Claim.slack : Claim.generatorBus;
    if (units[bus] === Units.running) return Claim.unitOnLoadBus;
    return buses.type[bus] === BusType.slack && units[bus] === Units.none ? Claim.source : Claim.none;
  };
  // Among equals the largest plant wins. In a case with no slack at all it is the first, as in MATPOWER.
  const size = new Map<number, number>();
  if (role.includes(BusType.slack)) {
    generators.bus.forEach((bus, unit) => {
      const capacity = Number.isFinite(generators.pMax[unit]) ? generators.pMax[unit] : generators.p[unit];
      if (generators.inService[unit]) size.set(bus, (size.get(bus) ?? 0) + capacity);
    });
  }
  const best = new Int32Array(islands.count).fill(-1);
  for (let bus = 0; bus < buses.count; bus++) {
    if (claim(bus) === Claim.none) continue;
    const rival = best[islands.label[bus]];
    const lead = rival < 0 ? 1 : claim(bus) - claim(rival) || (size.get(bus) ?? 0) - (size.get(rival) ?? 0);
    if (lead > 0) best[islands.label[bus]] = bus;
  }
  return best;
}

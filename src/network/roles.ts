/** What each bus holds in a load flow. A bus's type is a wish; its role also depends on its generators and island. */
import { counted, listSome } from '../support/text.js';
import { connectedComponents, type Graph, type Labelling } from './graph.js';
import { BusType, type Network } from './network.js';

/** Bit 0: the angle is unknown and P must balance. Bit 1: the magnitude is unknown and Q must balance. */
export const Free = { none: 0, angle: 1, magnitude: 2, both: 3 } as const;

export interface Roles {
  /** The `BusType` that each bus plays. Every bus of a dead island is isolated. */
  readonly role: Uint8Array;
  /** The magnitude that a generator or slack bus holds. */
  readonly setpoint: Float64Array;
  readonly islands: Labelling;
  readonly warnings: readonly string[];
}

export function freedomOf(role: number): number {
  return role === BusType.load ? Free.both : role === BusType.generator ? Free.angle : Free.none;
}

/** As in MATPOWER, a bus with no unit in service is a load bus, and the last unit on a bus sets its voltage. */
export function assignRoles(network: Network, graph: Graph): Roles {
  const { buses, generators } = network;
  const role = buses.type.map((type) => (type === BusType.isolated ? type : BusType.load));
  const setpoint = buses.vm.map((vm) => (vm > 0 ? vm : 1));
  const disputed = new Set<number>();
  for (let unit = 0; unit < generators.count; unit++) {
    const bus = generators.bus[unit];
    if (!generators.inService[unit] || role[bus] === BusType.isolated) continue;
    if (role[bus] !== BusType.load && setpoint[bus] !== generators.vSetpoint[unit]) disputed.add(buses.id[bus]);
    role[bus] = buses.type[bus];
    if (generators.vSetpoint[unit] > 0) setpoint[bus] = generators.vSetpoint[unit];
  }
  const islands = connectedComponents(graph);
  const warnings = giveEachIslandASlack(network, islands, role);
  if (disputed.size > 0) {
    warnings.push(`Generators disagree on the voltage of bus ${listSome([...disputed])}; the last one listed sets it.`);
  }
  return { role, setpoint, islands, warnings };
}

/** Changes `role`, and returns what the user should know of the changes. */
function giveEachIslandASlack(network: Network, islands: Labelling, role: Uint8Array): string[] {
  const { buses, generators, baseMva } = network;
  const hasUnit = new Uint8Array(buses.count);
  for (let unit = 0; unit < generators.count; unit++) hasUnit[generators.bus[unit]] |= generators.inService[unit];
  const claim = (bus: number): number => {
    if (role[bus] === BusType.isolated) return 0;
    if (role[bus] === BusType.slack) return 4;
    if (role[bus] === BusType.generator) return 3;
    return buses.type[bus] === BusType.slack ? 2 : hasUnit[bus];
  };
  const best = new Int32Array(islands.count).fill(-1);
  for (let bus = 0; bus < buses.count; bus++) {
    const island = islands.label[bus];
    if (claim(bus) > (best[island] < 0 ? 0 : claim(best[island]))) best[island] = bus;
  }

  const chosen: number[] = [];
  const bare: number[] = [];
  for (const bus of best) {
    if (bus < 0 || role[bus] === BusType.slack) continue;
    role[bus] = BusType.slack;
    (hasUnit[bus] ? chosen : bare).push(buses.id[bus]);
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
    warnings.push(`Slack bus ${listSome(bare)} has no generator in service, and supplies its island all the same.`);
  }
  if (dead.length > 0) {
    warnings.push(
      `No generator reaches ${counted(dead.length, 'bus', 'buses')} (${listSome(dead)}): ` +
        `they are dead, and ${lostLoad.toFixed(3)} MW of load is not served.`,
    );
  }
  return warnings;
}

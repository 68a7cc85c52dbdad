/** PSS/E two-terminal DC lines, as the powers that their schedules inject. Here units are kV, kA, ohms, MW and Mvar. */
import { RADIANS_PER_DEGREE } from '../../network/network.js';
import type { Draft } from '../draft.js';
import { addRegulator, reactiveAt } from './generators.js';
import type { PsseRecord } from './record.js';

type Injection = readonly [p: number, q: number];

/**
 * A line-commutated converter at the stored AC voltage and tap. With `angle` the firing angle of a rectifier or the
 * extinction angle of an inverter, its DC voltage is  ideal cos(angle) - (commutation +- copper) I.
 */
interface Bridge {
  readonly ideal: number;
  readonly commutation: number;
  /** Negative for an inverter. */
  readonly copper: number;
  readonly leastAngle: number;
  readonly mostAngle: number;
}

export function addLineCommutated(draft: Draft, record: PsseRecord): void {
  const mode = record.number('mdc', 0);
  addLine(draft, record, ['ipr', 'ipi'], mode !== 0, ([from, to]) => {
    const resistance = record.number('rdc');
    const demand = record.number('setvl');
    const scheduled = record.positive('vschd');
    const compounding = record.number('rcomp', 0);
    // VSCHD is held at RCOMP ohms from the inverter. A negative demand is one at the inverter.
    const rise = demand > 0 ? resistance - compounding : -compounding;
    const current = mode === 2 ? Math.abs(demand) / 1000 : currentFor(Math.abs(demand), scheduled, rise, record);
    const received = scheduled - compounding * current;
    if (record.number('xcapr', 0) !== 0 || record.number('xcapi', 0) !== 0) {
      draft.note('the commutating capacitors of # left out', ['DC line']);
    }
    return [
      drawnBy(bridgeOf(record, 'r', draft.buses.vm[from]), received + resistance * current, current, -1),
      drawnBy(bridgeOf(record, 'i', draft.buses.vm[to]), received, current, 1),
    ];
  });
}

/** The current at which (voltage + rise I) I is `power`. */
function currentFor(power: number, voltage: number, rise: number, record: PsseRecord): number {
  const square = voltage ** 2 + 4 * rise * power;
  if (square < 0) record.fail(`this DC line cannot carry ${Math.abs(power)} MW at ${voltage} kV`);
  return (2 * power) / (voltage + Math.sqrt(square));
}

function bridgeOf(record: PsseRecord, end: 'r' | 'i', vm: number): Bridge {
  const bridges = record.number(`nb${end}`);
  const valveKv = (vm * record.number(`ebas${end}`) * record.number(`tr${end}`, 1)) / record.positive(`tap${end}`, 1);
  return {
    ideal: (bridges * 3 * Math.SQRT2 * valveKv) / Math.PI,
    commutation: (bridges * 3 * record.number(`xc${end}`)) / Math.PI,
    copper: bridges * 2 * record.number(`rc${end}`, 0) * (end === 'r' ? 1 : -1),
    leastAngle: record.number(`anmn${end}`) * RADIANS_PER_DEGREE,
    mostAngle: record.number(`anmx${end}`) * RADIANS_PER_DEGREE,
  };
}

/** `direction` is 1 where power enters the AC network. */
function drawnBy(bridge: Bridge, voltage: number, current: number, direction: number): Injection {
  const power = (voltage + bridge.copper * current) * current;
  const drop = bridge.commutation * current;
  const needed = voltage + bridge.copper * current + drop;
  // Where the stored tap cannot give the scheduled voltage, the tap is taken to move until it does.
  const ideal = Math.max(bridge.ideal, needed / Math.cos(bridge.leastAngle));
  const start = Math.acos(Math.min(needed / ideal, 1));
  const end = Math.acos(Math.max((needed - 2 * drop) / ideal, -1));
  const tangent =
    end - start < 1e-6
      ? Math.tan(start)
      : (2 * (end - start) + Math.sin(2 * start) - Math.sin(2 * end)) / (Math.cos(2 * start) - Math.cos(2 * end));
  return [direction * power, -power * tangent];
}

export function addVoltageSource(draft: Draft, record: PsseRecord): void {
  const types = [record.number('type1', 0), record.number('type2', 0)];
  addLine(draft, record, ['ibus1', 'ibus2'], record.number('mdc', 1) !== 0 && !types.includes(0), (buses) => {
    if (!types.includes(1) || !types.includes(2)) {
      record.fail('one converter of a VSC line must hold the DC voltage (TYPE 1), and the other the power (TYPE 2)');
    }
    const [holder, feeder] = types[0] === 1 ? [1, 2] : [2, 1];
    const voltage = record.positive(`dcset${holder}`);
    const fed = record.number(`dcset${feeder}`);
    const loss = (n: number, current: number): number => {
      const kilowatts = record.number(`aloss${n}`, 0) + record.number(`bloss${n}`, 0) * 1000 * Math.abs(current);
      return Math.max(kilowatts, record.number(`minloss${n}`, 0)) / 1000;
    };
    // The loss is a small part of the power, so that each round gains about two digits.
    let current = 0;
    for (let round = 0; round < 8; round++) {
      current = currentFor(fed + loss(feeder, current), voltage, -record.number('rdc'), record);
    }
    return [1, 2].map((n): Injection => {
      const p = n === feeder ? fed : -voltage * current - loss(holder, current);
      if (record.number(`mode${n}`, 1) === 2) return [p, reactiveAt(p, record, `acset${n}`)];
      const control = { setpoint: `acset${n}`, remote: `vsreg${n}`, share: `rmpct${n}` };
      addRegulator(draft, record, buses[n - 1], control, [
        record.number(`minq${n}`, -9999),
        record.number(`maxq${n}`, 9999),
      ]);
      draft.note('# added to the generators, to hold AC voltage', ['VSC converter']);
      return [p, 0];
    });
  });
}

function addLine(
  draft: Draft,
  record: PsseRecord,
  ends: readonly string[],
  inService: boolean,
  injections: (buses: readonly number[]) => readonly Injection[],
): void {
  const [from, to] = ends.map((field) => draft.findBus(record.busNumber(field)));
  if (from === undefined || to === undefined) return draft.note('# to a bus that the case lacks left out', ['DC line']);
  const row = draft.add('dcLines', record.line);
  const { dcLines, baseMva } = draft;
  dcLines.from[row] = from;
  dcLines.to[row] = to;
  dcLines.inService[row] = Number(inService);
  if (!inService) return;
  const powers = injections([from, to]).flatMap((end) => end.map((power) => power / baseMva));
  [dcLines.pFrom[row], dcLines.qFrom[row], dcLines.pTo[row], dcLines.qTo[row]] = powers;
  draft.note('# held at the scheduled injections', ['DC line']);
}

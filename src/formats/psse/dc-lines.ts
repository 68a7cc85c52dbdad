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
}

/** The inverter's DC voltage under one kind of control: `voltage` - `slope` I. */
type Characteristic = readonly [voltage: number, slope: number];

/**
 * The scheduled power or current flows at the scheduled voltage, unless a converter reaches its least angle first.
 * Then, since the taps stay, it flows at the voltage that this converter can give.
 */
export function addLineCommutated(draft: Draft, record: PsseRecord): void {
  const mode = record.number('mdc', 0);
  addLine(draft, record, ['ipr', 'ipi'], mode !== 0, ([from, to]) => {
    const resistance = record.number('rdc');
    const demand = record.number('setvl');
    const rectifier = bridgeOf(record, 'r', draft.buses.vm[from]);
    const inverter = bridgeOf(record, 'i', draft.buses.vm[to]);
    const operate = ([voltage, slope]: Characteristic): { current: number; received: number } => {
      // A negative demand is one at the inverter.
      const rise = demand > 0 ? resistance - slope : -slope;
      const current = mode === 2 ? Math.abs(demand) / 1000 : currentFor(Math.abs(demand), voltage, rise);
      return { current, received: voltage - slope * current };
    };
    // VSCHD is held at RCOMP ohms from the inverter.
    const scheduled = operate([record.positive('vschd'), record.number('rcomp', 0)]);
    if (!(scheduled.received > 0)) record.fail('this DC line cannot carry SETVL at the voltage VSCHD');
    const limited = [atLeastAngle(rectifier, resistance), atLeastAngle(inverter, 0)].map(operate);
    const isFeasible = limited.every(({ received }) => received > 0);
    if (!isFeasible)
      draft.note('the converter taps of # moved, since the stored ones cannot carry the schedule', ['DC line']);
    const { current, received } = (isFeasible ? limited : []).reduce(
      (lowest, point) => (point.received < lowest.received ? point : lowest),
      scheduled,
    );
    if (record.number('xcapr', 0) !== 0 || record.number('xcapi', 0) !== 0) {
      draft.note('the commutating capacitors of # left out', ['DC line']);
    }
    return [drawnBy(rectifier, received + resistance * current, current, -1), drawnBy(inverter, received, current, 1)];
  });
}

/** `resistance` lies between the converter and the inverter. */
function atLeastAngle({ ideal, leastAngle, commutation, copper }: Bridge, resistance: number): Characteristic {
  return [ideal * Math.cos(leastAngle), commutation + copper + resistance];
}

/** The current at which (voltage + rise I) I is `power`, or NaN if there is none. */
function currentFor(power: number, voltage: number, rise: number): number {
  return (2 * power) / (voltage + Math.sqrt(voltage ** 2 + 4 * rise * power));
}

function bridgeOf(record: PsseRecord, end: 'r' | 'i', vm: number): Bridge {
  const bridges = record.number(`nb${end}`);
  const valveKv = (vm * record.number(`ebas${end}`) * record.number(`tr${end}`, 1)) / record.positive(`tap${end}`, 1);
  return {
    ideal: (bridges * 3 * Math.SQRT2 * valveKv) / Math.PI,
    commutation: (bridges * 3 * record.number(`xc${end}`)) / Math.PI,
    copper: bridges * 2 * record.number(`rc${end}`, 0) * (end === 'r' ? 1 : -1),
    leastAngle: record.number(`anmn${end}`) * RADIANS_PER_DEGREE,
  };
}

/** `direction` is 1 where power enters the AC network. */
function drawnBy(bridge: Bridge, voltage: number, current: number, direction: number): Injection {
  const power = (voltage + bridge.copper * current) * current;
  const drop = bridge.commutation * current;
  const needed = voltage + bridge.copper * current + drop;
  // Where the stored tap cannot give this voltage, it is taken to move until it does.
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
      current = currentFor(fed + loss(feeder, current), voltage, -record.number('rdc'));
    }
    if (Number.isNaN(current)) record.fail(`this DC line cannot carry ${Math.abs(fed)} MW at ${voltage} kV`);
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

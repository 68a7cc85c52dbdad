/** Each code is checked against the tests that define a transformer's data: in kV, amperes and watts. */
import { describe, expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { parse, raw } from './samples.js';

/** A 50 MVA transformer whose windings are rated off the voltages of their buses. */
const PLATE = { mva: 50, kv: [220, 121], impedance: 0.12, loadLossW: 180e3, noLoadW: 40e3, exciting: 0.006 };
const BUS_KV = [230, 115];
const R = PLATE.loadLossW / 1e6 / PLATE.mva;
const X = Math.sqrt(PLATE.impedance ** 2 - R ** 2);

/** `taps` are in per unit of the rated voltages. */
function records({ cw, cz, cm }, taps, { angle = 0, magnetised = true } = {}) {
  const voltage = (at) => [(taps[at] * PLATE.kv[at]) / BUS_KV[at], taps[at] * PLATE.kv[at], taps[at]][cw - 1];
  const impedance = [
    [R * 2, X * 2],
    [R, X],
    [PLATE.loadLossW, PLATE.impedance],
  ][cz - 1];
  // In siemens, then in per unit of 100 MVA and the bus's voltage.
  const [g, y] = [PLATE.noLoadW / 1e6, PLATE.exciting * PLATE.mva].map(
    (mva) => ((mva / PLATE.kv[0] ** 2) * BUS_KV[0] ** 2) / 100,
  );
  const shunt = cm === 1 ? [g, -Math.sqrt(y ** 2 - g ** 2)] : [PLATE.noLoadW, PLATE.exciting];
  return [
    `1,2,0,'1',${cw},${cz},${cm},${magnetised ? shunt : '0,0'}`,
    `${impedance},${PLATE.mva}`,
    `${voltage(0)},${PLATE.kv[0]},${angle}`,
    `${voltage(1)},${PLATE.kv[1]}`,
  ];
}

/** Feeds winding 1 at `kv`. */
async function feed(kv, xfmr, rest = {}) {
  const bus = [`1,'H',${BUS_KV[0]},3`, `2,'L',${BUS_KV[1]},1`];
  const result = await solve(await parse(raw({ bus, gen: [`1,'1',0,0,9999,-9999,${kv / BUS_KV[0]}`], xfmr, ...rest })));
  expect(result.status).toBe('solved');
  const { p, q } = result.generators[0];
  return { mw: p, mvar: q, mva: Math.hypot(p, q), kv: result.vm[1] * BUS_KV[1], angle: result.va[1] };
}

const CODES = [1, 2, 3].flatMap((cw) => [1, 2, 3].flatMap((cz) => [1, 2].map((cm) => ({ cw, cz, cm }))));

describe.each(CODES)('CW $cw, CZ $cz, CM $cm', (codes) => {
  test('open circuit: the turns ratio, the shift, the no-load loss and the exciting current', async () => {
    const { mw, mvar, mva, kv, angle } = await feed(220, records(codes, [1.05, 0.98], { angle: 30 }));
    expect(kv).toBeCloseTo((121 * 0.98) / 1.05, 6);
    expect(angle).toBeCloseTo(-30, 6);
    expect(mw * 1e6).toBeCloseTo(PLATE.noLoadW, -1);
    expect(mva / PLATE.mva).toBeCloseTo(PLATE.exciting, 7);
    expect(mvar).toBeGreaterThan(0);
  });

  test('rated current: the load loss, and the voltage that the impedance takes', async () => {
    // A resistor on the second winding that draws the rated current, in per unit of the rating.
    const resistor = Math.sqrt(1 - X ** 2) - R;
    const siemens = PLATE.mva / PLATE.kv[1] ** 2 / resistor;
    const fixshunt = [`2,'1',1,${siemens * BUS_KV[1] ** 2},0`];
    const { mw, mvar, mva, kv } = await feed(220, records(codes, [1, 1], { magnetised: false }), { fixshunt });
    expect(mva).toBeCloseTo(PLATE.mva, 5);
    expect((mw - siemens * kv ** 2) * 1e6).toBeCloseTo(PLATE.loadLossW, -1);
    expect(Math.hypot(mvar, PLATE.loadLossW / 1e6) / PLATE.mva).toBeCloseTo(PLATE.impedance, 7);
  });
});

test.each([
  [2, '241.5,0', '115,0'],
  [2, '241.5,0', ''],
  [3, '1.05,0', '1,0'],
])('with CW %d, a NOMV of 0 is the voltage of the bus', async (cw, ...windings) => {
  const { kv, mw } = await feed(230, [`1,2,0,'1',${cw},2,2,40000,0.006`, '0,0.1,50', ...windings]);
  expect([kv, mw]).toEqual([expect.closeTo(115 / 1.05, 6), expect.closeTo(0.04, 6)]);
});

const THREE = ["1,'H',230,3", "2,'M',115,1", "3,'L',13.8,1"];
/** By pair of windings: the rating, and the resistance and reactance on it. */
const PAIRS = [
  [100, 0.003, 0.1],
  [40, 0.002, 0.03],
  [25, 0.001, 0.045],
];

function threeWindings(cw, cz, status) {
  const pairs = PAIRS.map(([mva, r, x]) => [
    [
      [(100 * r) / mva, (100 * x) / mva],
      [r, x],
      [r * mva * 1e6, Math.hypot(r, x)],
    ][cz - 1],
    mva,
  ]);
  const windings = [
    [230, 220],
    [115, 121],
    [13.8, 13.2],
  ].map(([bus, rated]) => `${[1, bus, bus / rated][cw - 1]},${rated}`);
  return [`1,2,3,'1',${cw},${cz},1,0,0,2,'T',${status}`, `${pairs.flat(2)},1,0`, ...windings];
}

test.each(CODES.filter(({ cm }) => cm === 1))(
  'CW $cw, CZ $cz: each pair of three windings has its impedance',
  async ({ cw, cz }) => {
    const { branches, buses } = await parse(raw({ bus: THREE, xfmr: threeWindings(cw, cz, 1) }));
    expect([[...buses.id], [...branches.to]]).toEqual([
      [1, 2, 3, 4],
      [3, 3, 3],
    ]);
    PAIRS.forEach(([mva, r, x], at) => {
      expect(branches.tap[at]).toBeCloseTo(1, 12);
      expect(branches.r[at] + branches.r[(at + 1) % 3]).toBeCloseTo((100 * r) / mva, 12);
      expect(branches.x[at] + branches.x[(at + 1) % 3]).toBeCloseTo((100 * x) / mva, 12);
    });
  },
);

test.each([
  [0, [0, 0, 0]],
  [2, [1, 0, 1]],
  [3, [1, 1, 0]],
  [4, [0, 1, 1]],
])('STAT %d leaves the windings %j in service', async (status, live) => {
  expect([...(await parse(raw({ bus: THREE, xfmr: threeWindings(1, 1, status) }))).branches.inService]).toEqual(live);
});

test.each([
  ['the ratio', 33, '1.05,0,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,4', ['4,0.9,0.8,1,1,1.1,1.4'], [0.012, 0.12]],
  ['the angle', 33, '1,0,-15,0,0,0,3,0,30,-30,9,0,33,4', ['4,-30,2,0,1,30,2,0,0'], [0.015, 0.15]],
  ['the end of the table', 33, '1.2,0,0,0,0,0,0,0,1.1,0.9,1.1,0.9,33,4', ['4,0.9,0.8,1.1,1.4'], [0.014, 0.14]],
  [
    'complex factors on two lines',
    35,
    `1.07,0,0,${'0,'.repeat(12)}0,0,0,1.1,0.9,1.1,0.9,33,4`,
    [`4,${[0.94, 0.96, 0.98, 1, 1.02, 1.06].map((tap) => `${tap},1,0`)}`, '1.08,3,0.2,0,0,0'],
    [0.01, 0.201],
  ],
])('an impedance is corrected by %s', async (_, revision, winding, impcor, [r, x]) => {
  const xfmr = ["1,2,0,'1'", '0.01,0.1', winding, '1'];
  const { branches } = await parse(raw({ bus: THREE, xfmr, impcor }, revision));
  expect([branches.r[0], branches.x[0]]).toEqual([expect.closeTo(r, 12), expect.closeTo(x, 12)]);
});

/**
 * Mismatch and Jacobian in one pass. With T_ik = V_i conj(Y_ik V_k) as the pair (a, b), S_i their sum over k other
 * than i, and the unknowns (angle, relative magnitude):
 *
 *   d(P, Q)_i / d angle_k = (b, -a)      d(P, Q)_i / d angle_i = j S_i
 *   d(P, Q)_i / d ln V_k  = (a, b)       d(P, Q)_i / d ln V_i  = S_i + 2 T_ii + C_i |V_i|
 *
 * Held voltages get their derivatives like any other. Only the pivot's inverse knows of them.
 */
import {
  columnStart,
  currentLoad,
  edges,
  edgeTerms,
  free,
  polar,
  power,
  rectangular,
  scheduled,
  selfTerm,
} from './layout';
import { combine, item, largerLane, poison, swap } from './pairs';

/** Rounding alone leaves a mismatch of a few epsilons of a bus's own term. */
const ROUNDING: f64 = 8 * f64.EPSILON;
/** No mismatch above this is put down to rounding. */
const HIGHEST_FLOOR: f64 = 1e-5;

export function clearPower(first: usize, end: usize): void {
  const zero = f64x2.splat(0);
  for (let at = power + (first << 4), stop = power + (end << 4); at < stop; at += 16) v128.store(at, zero);
}

/** Fills the cells of the edges first .. end, and adds their terms to the power slots. */
export function assembleEdges(first: usize, end: usize): void {
  const voltages = rectangular;
  const sums = power;
  const negateHigh = f64x2(0, -0.0);
  let terms = edgeTerms + (first << 5);
  for (let edge = edges + (first << 4), stop = edges + (end << 4); edge < stop; edge += 16, terms += 32) {
    const k: usize = load<u32>(edge) << 4;
    const i: usize = load<u32>(edge, 4) << 4;
    const cell: usize = load<u32>(edge, 8) << 6;
    const slot: usize = load<u32>(edge, 12) << 4;
    const vi = v128.load(voltages + i);
    const vk = v128.load(voltages + k);
    // V_i conj(V_k) = cos + j sin. `cos` is in both lanes, and `sin` is (-sin, sin).
    const straight = f64x2.mul(vi, vk);
    const crossed = f64x2.mul(vi, swap(vk));
    const cos = f64x2.add(straight, swap(straight));
    const sin = f64x2.sub(crossed, swap(crossed));
    const yik = v128.load(terms);
    const yki = v128.load(terms, 16);
    const tik = combine(cos, yik, sin, swap(yik));
    const tki = f64x2.sub(f64x2.mul(cos, yki), f64x2.mul(sin, swap(yki)));
    v128.store(cell, v128.xor(swap(tik), negateHigh));
    v128.store(cell, tik, 16);
    v128.store(cell, swap(tki), 32);
    v128.store(cell, v128.xor(tki, f64x2(-0.0, 0)), 48);
    v128.store(sums + slot, f64x2.add(v128.load(sums + slot), tik));
    v128.store(sums + k, f64x2.add(v128.load(sums + k), tki));
  }
}

/** Adds ghost slots to real ones, for the pairs first .. end of a list. */
export function gatherPower(list: usize, first: usize, end: usize): void {
  for (let pair = list + (first << 3), stop = list + (end << 3); pair < stop; pair += 8) {
    const real = power + (load<u32>(pair, 4) << 4);
    v128.store(real, f64x2.add(v128.load(real), v128.load(power + (load<u32>(pair) << 4))));
  }
}

/**
 * Fills the pivot cells of the positions first .. end. Writes two doubles at `report`: the largest mismatch, and the
 * largest that is above its bus's rounding floor. Both are NaN if any mismatch is not finite.
 */
export function assemblePivots(first: usize, end: usize, hasCurrentLoad: bool, report: usize): void {
  let worst = f64x2.splat(0);
  let worstAboveFloor = worst;
  let total = worst;
  for (let k = first; k < end; k++) {
    const at = k << 4;
    const cell = (item(columnStart, k) + k) << 6;
    const vm = v128.load64_splat(polar + at, 8);
    const others = v128.load(power + at);
    const own = f64x2.mul(v128.load(selfTerm + at), f64x2.mul(vm, vm));
    let taken = f64x2.add(others, own);
    if (hasCurrentLoad) taken = f64x2.add(taken, f64x2.mul(v128.load(currentLoad + at), vm));
    const mismatch = v128.and(f64x2.sub(v128.load(scheduled + at), taken), v128.load32x2_s(free + (k << 3)));
    v128.store(cell, v128.xor(swap(others), f64x2(-0.0, 0)));
    v128.store(cell, f64x2.add(taken, own), 16);
    v128.store(cell, mismatch, 32);

    const size = f64x2.abs(mismatch);
    const ownSize = f64x2.abs(own);
    const rounding = f64x2.mul(f64x2.add(ownSize, swap(ownSize)), f64x2(ROUNDING, ROUNDING));
    const floor = f64x2.pmin(rounding, f64x2(HIGHEST_FLOOR, HIGHEST_FLOOR));
    worst = f64x2.pmax(worst, size);
    worstAboveFloor = f64x2.pmax(worstAboveFloor, v128.and(size, f64x2.gt(size, floor)));
    total = f64x2.add(total, size);
  }
  store<f64>(report, largerLane(worst) + poison(total));
  store<f64>(report, largerLane(worstAboveFloor) + poison(total), 8);
}

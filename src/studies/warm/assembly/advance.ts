/** Moves the voltages by a short step: turning each (e, f) a little costs a third as much as finding it from its angle. */
import { polar, rectangular } from '../../../kernels/assembly/layout';
import { combine, highs, lows, poison, swap } from '../../../kernels/assembly/pairs';

/**
 * Writes two doubles at `report`: the largest change of an angle and of a magnitude, both NaN if any is not finite. The
 * series for (cos, sin) is exact to rounding up to 0.1 rad; past that, the caller must place the voltages anew.
 */
export function advance(size: usize, step: usize, report: usize): void {
  const one = f64x2.splat(1);
  const second = f64x2.div(one, f64x2(-2, -6));
  const fourth = f64x2.div(one, f64x2(24, 120));
  const sixth = f64x2.div(one, f64x2(-720, -5040));
  const eighth = f64x2.div(one, f64x2(40320, 362880));
  let largest = f64x2.splat(0);
  let total = largest;
  for (let at: usize = 0, stop = size << 4; at < stop; at += 16) {
    const voltage = v128.load(polar + at);
    const move = v128.load(step + at);
    const change = f64x2.mul(move, highs(one, voltage));
    v128.store(polar + at, f64x2.add(voltage, change));
    largest = f64x2.pmax(largest, f64x2.abs(change));
    total = f64x2.add(total, change);

    const angle = lows(move, move);
    const square = f64x2.mul(angle, angle);
    const low = f64x2.add(one, f64x2.mul(square, second));
    const high = f64x2.add(fourth, f64x2.mul(square, f64x2.add(sixth, f64x2.mul(square, eighth))));
    const series = f64x2.add(low, f64x2.mul(f64x2.mul(square, square), high));
    const turn = f64x2.mul(series, f64x2.mul(lows(one, angle), f64x2.add(one, highs(move, move))));
    const across = lows(f64x2.neg(swap(turn)), turn);
    v128.store(
      rectangular + at,
      combine(turn, v128.load64_splat(rectangular + at), across, v128.load64_splat(rectangular + at, 8)),
    );
  }
  v128.store(report, f64x2.add(largest, f64x2.splat(poison(total))));
}

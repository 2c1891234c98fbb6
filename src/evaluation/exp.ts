// The exponential, right to about its last place. Sums with a `gauss` spend a third of their time in Math.exp, which V8
// cannot compile into a loop, and whose branches are hard to foresee.

import { once } from '../once.js';

/** x = k·ln 2/STEPS + r, and so exp x = 2^(k/STEPS)·exp r, with r so small that five terms are enough. */
const STEP_BITS = 6;
const STEPS = 1 << STEP_BITS;
/** ln 2 in two parts, of which the first times any k is exact. */
const LN2_HIGH = Math.floor(Math.LN2 * 2 ** 32) / 2 ** 32;
const LN2_LOW = Math.LN2 - LN2_HIGH + 2.3190468138462996e-17;
const MOST_ARGUMENT = 700;
/** So many doublings are added to k, which is then positive. */
const DOUBLINGS = 1022;

export const quickExp = once(() => {
  const roots = Float64Array.from({ length: STEPS }, (_, step) => 2 ** (step / STEPS));
  const powers = new Float64Array(2 * DOUBLINGS).fill(2 ** -DOUBLINGS);
  for (let i = 1; i < powers.length; i++) powers[i] = 2 * powers[i - 1];
  return (x: number): number => {
    if (!(Math.abs(x) < MOST_ARGUMENT)) return Math.exp(x);
    const shifted = (x * (STEPS / Math.LN2) + (STEPS * DOUBLINGS + 0.5)) | 0;
    const k = shifted - STEPS * DOUBLINGS;
    const r = x - k * (LN2_HIGH / STEPS) - k * (LN2_LOW / STEPS);
    const root = roots[shifted & (STEPS - 1)];
    const rest = r + r * r * (1 / 2 + r * (1 / 6) + r * r * (1 / 24 + r * (1 / 120)));
    return (root + root * rest) * powers[shifted >> STEP_BITS];
  };
});

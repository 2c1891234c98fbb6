// The Rossby triads that contain one mode w, exact or near. With modes as complex numbers, ω = Re(1/k). Another mode z
// makes the triad w + z = z′ or z + z′ = w, and in both the detuning is ±(Re(w/(z·z′)) ± ω(w)). Moving z by t changes
// w/(z·z′) by at most |w|·(1/((|z| − t)(|z′| − t)) − 1/(|z|·|z′|)), so a walk along a line can leap over most modes.

import type { Search } from '../flow/search.js';
import { type Mode, packMode } from '../math/modes.js';
import { SIDE } from '../math/row.js';
import { hasMode } from '../problem/domain/domains.js';
import { completions } from '../problem/laws/selection.js';
import type { Problem } from '../problem/problem.js';
import { sieveSearch } from './sieve.js';

const LINES_PER_UNIT = 4096;
/** Far more than the rounding of a few doubles. */
const MARGIN = 1e-14;

/** The lines go along the longer side of the domain. */
export function rossbyPartners(problem: Problem, [m, n]: Mode): Search {
  const { maxM, maxN } = problem;
  const upright = maxN > maxM;
  const stretch = Math.sqrt(problem.normN / problem.normM);
  const [firstLine, lastLine] = upright ? [1, maxM] : [-maxN, maxN];
  const squareOf = (x: number, y: number) => x * x + (stretch * y) ** 2;
  const [length, frequency] = [Math.sqrt(squareOf(m, n)), m / squareOf(m, n)];
  const size = { units: Math.ceil((lastLine + 1 - firstLine) / LINES_PER_UNIT), seconds: 0 };

  return sieveSearch('partners', problem, problem.kinds, size, ({ row, bound }) => {
    const limit = bound(frequency) * (1 + MARGIN);
    // |w|/(|z|·|z′|) is at least ω(w) less the limit, and |z′| is at least |z| − |w|.
    const mostLength = 1.01 * (length + Math.sqrt(length / Math.max(0, frequency * (1 - MARGIN) - limit)));

    /** The next place on a line that may make a triad with z′ = w + sign·z, or Infinity. */
    function nextCandidate(line: number, start: number, sign: number): number {
      const mostX = sign > 0 ? maxM - m : m - 1;
      const last = upright ? (line <= mostX ? maxN : -maxN - 1) : mostX;
      for (let u = start; u <= last; ) {
        const x = upright ? line : u;
        const y = upright ? u : line;
        const [own, other] = [squareOf(x, y), squareOf(m + sign * x, n + sign * y)];
        const [first, second] = [x / own, (m + sign * x) / other];
        const excess = Math.abs(first + sign * (frequency - second)) - limit - MARGIN * (first + second + frequency);
        if (excess <= 0) return u;
        // The t at which that change reaches the excess, from a quadratic.
        const [a, b] = [Math.sqrt(own), Math.sqrt(other)];
        const growth = (a * b * excess) / length;
        const leap =
          (2 * a * b * growth) / (1 + growth) / (a + b + Math.sqrt((a - b) ** 2 + (4 * a * b) / (1 + growth)));
        u += 1 + Math.floor((0.999 * leap) / (upright ? stretch : 1));
      }
      return Number.POSITIVE_INFINITY;
    }

    function* walk(line: number): Generator<boolean> {
      const start = upright ? 0 - maxN : 1;
      let [asFirst, asSum] = [nextCandidate(line, start, 1), nextCandidate(line, start, -1)];
      for (let u = Math.min(asFirst, asSum); Number.isFinite(u); u = Math.min(asFirst, asSum)) {
        const [x, y] = upright ? [line, u] : [u, line];
        row.set(u === asFirst ? [m, n, x, y] : [x, y, 0, 0, m, n]);
        const isInOrder = (m2: number, n2: number) => u === asFirst || packMode(x, y) <= packMode(m2, n2);
        if (hasMode(problem, x, y)) yield* completions(problem, row, u === asFirst ? SIDE : 2, isInOrder);
        if (u === asFirst) asFirst = nextCandidate(line, u + 1, 1);
        else asSum = nextCandidate(line, u + 1, -1);
        yield false;
      }
    }

    return function* (unit) {
      const from = firstLine + unit * LINES_PER_UNIT;
      for (let line = from; line < from + LINES_PER_UNIT && line <= lastLine; line++)
        if (Math.abs(line) * (upright ? 1 : stretch) <= mostLength) yield* walk(line);
    };
  });
}

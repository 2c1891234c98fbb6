// The loops of wasm/triads.ts, for a Node that cannot run those.
import {
  type Arrays,
  DOUBTFUL,
  EXTENT,
  FIRST_COLUMN,
  HIGHEST,
  LAST_COLUMN,
  LOWEST,
  type Loops,
  SURELY_EXACT,
  SURELY_NEAR,
} from './loops.js';

export function plainLoops({ pitch, height, table, extents, ranges, tallies, result, doubts }: Arrays): Loops {
  const aimed = { target: 0, tolerance: 0, sure: 0, possible: 0, factor: 0, exactUpTo: 0 };
  const weights = [0, 0];

  function judgeLine(first: number, last: number, total: number): void {
    const { target, tolerance, sure, possible, factor, exactUpTo } = aimed;
    for (let cell = first; cell <= last; cell++) {
      const one = table[cell];
      const other = table[total - cell];
      const miss = Math.abs(one + other - target);
      const excess = factor > 0 ? miss - factor * Math.min(Math.abs(target), Math.abs(one), Math.abs(other)) : miss;
      if (excess > possible) continue;
      const isNear = excess <= sure && miss > tolerance;
      const isExact = miss === 0 && Math.max(Math.abs(one), Math.abs(other)) <= exactUpTo;
      if (2 * cell === total || !(isNear || isExact)) {
        doubts[result[DOUBTFUL]++] = cell;
        continue;
      }
      const field = isNear ? SURELY_NEAR : SURELY_EXACT;
      result[field]++;
      if (weights[field] === 0) continue;
      tallies[cell] += weights[field];
      tallies[total - cell] += weights[field];
    }
  }

  return {
    aim(target, tolerance, sure, possible, factor, exactUpTo) {
      Object.assign(aimed, { target, tolerance, sure, possible, factor, exactUpTo });
    },
    weigh(near, exact) {
      weights[SURELY_NEAR] = near;
      weights[SURELY_EXACT] = exact;
    },
    scan(from, to, firstAcross, lastAcross, lineSum, columnSum, mostDoubts) {
      const total = lineSum * pitch + columnSum;
      const reach = aimed.possible + aimed.factor * Math.abs(aimed.target);
      result.fill(0);
      let line = from;
      for (; line < to && result[DOUBTFUL] < mostDoubts; line++) {
        if (line % height < firstAcross || line % height > lastAcross) continue;
        const own = EXTENT * line;
        const other = EXTENT * (lineSum - line);
        if (ranges[own + LOWEST] + ranges[other + LOWEST] > aimed.target + reach) continue;
        if (ranges[own + HIGHEST] + ranges[other + HIGHEST] < aimed.target - reach) continue;
        const first = line * pitch + Math.max(extents[own + FIRST_COLUMN], columnSum - extents[other + LAST_COLUMN]);
        const last = line * pitch + Math.min(extents[own + LAST_COLUMN], columnSum - extents[other + FIRST_COLUMN]);
        judgeLine(first, Math.min(last, total >> 1), total);
      }
      return line;
    },
  };
}

// The scale stage as a search, and an estimate of its rows.

import type { Duplex } from 'node:stream';
import { countScale, eachClass, groupCounter, type ScaleOptions, scale } from '../../stages/scale.js';
import type { Arena } from '../flow/memory.js';
import type { Search } from '../flow/search.js';
import { iroot } from '../math/integers.js';
import { seededRandom } from '../pipeline/sample.js';
import { scaleUnits } from '../pipeline/scale-units.js';
import { WHOLE } from '../pipeline/weight-sums.js';
import { powerOf } from '../problem/dispersion.js';
import type { Range } from '../problem/domain.js';
import { domainOf } from '../problem/domains.js';
import type { Problem } from '../problem/problem.js';
import { classSearch, searchUnit } from './class-search.js';

/** A step of the scale search is one pair of modes. Classes and sums differ much, so a few of each are always searched. */
const SCALE_STEPS = 1e8;
const LEAST_CLASSES = 16;
const LEAST_CLASS_STEPS = 1e4;
const LEAST_SUMS = 24;
/** Rough figures, which only decide how much is sampled. */
const STEPS_PER_SHELL = 20;
const MODES_PER_SHELL = 16;

/** Streams the scale quartets of each class: counted where that takes few steps, and otherwise from random sums. */
function sampleScale(options: ScaleOptions, steps: number): Duplex {
  const countGroup = groupCounter(options);
  const random = seededRandom(2);
  return eachClass(
    options,
    function* (search) {
      const allSides = search.modeCount ** 2 / 2;
      let [total, samples, spent] = [0, 0, 0];
      if (allSides <= steps) {
        for (const shellPairs of search.groups()) total += countGroup(search, shellPairs);
        return yield total;
      }
      // A sum is drawn in proportion to its sides, so its quartets for each side estimate those of the class.
      for (const { shellPairs, sides } of search.randomGroups(random)) {
        if (sides > 0) total += countGroup(search, shellPairs) / sides;
        spent += sides + STEPS_PER_SHELL * search.weights.length;
        if (++samples >= LEAST_SUMS && spent >= steps) break;
      }
      yield (allSides * total) / samples;
    },
    () => [],
  );
}

/** Searches as many classes from the middle of a range of norms as take about so many steps. */
async function estimateClasses(problem: Problem, arena: Arena, norms: Range, steps: number): Promise<number> {
  const { minNorm, maxNorm } = problem;
  const { root } = powerOf(problem);
  const { foldedCount, fold } = domainOf(problem);
  const width = norms.to - norms.from;
  const classes =
    root === 1 ? 1 : Math.max(1, (width * foldedCount * fold) / (maxNorm + 1 - minNorm) / MODES_PER_SHELL);
  const classSteps = (MODES_PER_SHELL * iroot(maxNorm / norms.from, root)) ** 2;
  const searched = Math.min(classes, Math.max(LEAST_CLASSES, steps / classSteps));
  const kept = Math.ceil((width * searched) / classes);
  const from = norms.from + Math.floor((width - kept) / 2);
  const unit = { norms: { from, to: from + kept }, slice: WHOLE };
  let count = 0;
  for await (const part of searchUnit<number>(problem, arena, unit, (options) =>
    sampleScale(options, Math.max(LEAST_CLASS_STEPS, steps / searched)),
  )) {
    count += part;
  }
  return (count * width) / kept;
}

export function scaleSearch(problem: Problem): Search {
  return {
    name: 'scale',
    tally: `scale ${problem.shapes}`,
    kinds: ['scale'],
    ...classSearch(problem, scale, countScale),
    async estimate({ from, to }, { arena }, effort) {
      const units = scaleUnits(problem);
      const own = units.slice(from, to);
      // With a root of 1 the units are even slices of one class.
      const [ranges, share] = powerOf(problem).root === 1 ? [own.slice(0, 1), own.length / units.length] : [own, 1];
      const steps = (SCALE_STEPS * effort * (powerOf(problem).root === 2 ? 3 : 1)) / ranges.length;
      let rows = 0;
      for (const { norms } of ranges) rows += share * (await estimateClasses(problem, arena, norms, steps));
      return rows;
    },
  };
}

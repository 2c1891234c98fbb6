// The scale stage as a search. Each unit takes some classes through the first two stages and into it.
import type { Duplex } from 'node:stream';
import type { ScaleUnit } from '../src/classes/scale-units.js';
import { leastWeightsOf, scaleUnits } from '../src/classes/scale-units.js';
import { WHOLE } from '../src/classes/weight-sums.js';
import { recycle } from '../src/flow/batches.js';
import { chain } from '../src/flow/chain.js';
import type { Arena } from '../src/flow/memory.js';
import type { RowBatch, Search } from '../src/flow/search.js';
import { spreadOver } from '../src/flow/search.js';
import { seededRandom } from '../src/halves/sample.js';
import { iroot } from '../src/math/integers.js';
import type { Range } from '../src/problem/domain.js';
import { domainOf } from '../src/problem/domains.js';
import type { Problem } from '../src/problem/problem.js';
import { foldOf } from '../src/problem/problem.js';
import { classes } from './classes.js';
import { decompose } from './decompose.js';
import type { ScaleOptions } from './scale.js';
import { countScale, eachClass, groupCounter, scale } from './scale.js';

/** With a root of 1 the scale search holds the whole domain as one class, and the sides of one frequency sum. */
const ONE_CLASS_MODE_BYTES = 48;
/** What the scale search keeps outside the arena for each weight of a class. */
const WEIGHT_BYTES = 128;

/** A step of the scale search is one pair of modes. Classes and sums differ much, so a few of each are always searched. */
const SCALE_STEPS = 1e8;
const LEAST_CLASSES = 16;
const LEAST_CLASS_STEPS = 1e4;
const LEAST_SUMS = 24;
const REHEARSED_UNITS = 16;
const LEAST_REHEARSED_NORMS = 8;
/** Rough figures, which only decide how much is sampled. */
const STEPS_PER_SHELL = 20;
const MODES_PER_SHELL = 16;

/** No class has more weights than class 1 could, nor more than the domain has folded modes. */
function mostWeights(problem: Problem): number {
  const { minNorm, maxNorm, root } = problem;
  return Math.min(domainOf(problem).foldedCount, iroot(maxNorm, root) - iroot(minNorm, root) + 1);
}

function searchUnit<Out>(
  problem: Problem,
  arena: Arena,
  { norms, slice }: ScaleUnit,
  stageOf: (options: ScaleOptions) => Duplex,
): AsyncGenerator<Out> {
  const stage = stageOf({ problem, fold: foldOf(problem), arena, slice });
  return chain(classes(problem, [norms], leastWeightsOf(problem)), decompose(problem), stage);
}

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
  const { root, minNorm, maxNorm } = problem;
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

function guessSeconds(problem: Problem): number {
  const { foldedCount, fold } = domainOf(problem);
  const sums = 5e-8 * mostWeights(problem) ** 2;
  if (problem.root === 1) return sums + 2e-9 * fold * foldedCount ** 2;
  return sums + foldedCount * (problem.root === 2 ? 3e-7 * Math.log(foldedCount + 1) : 6e-8);
}

/** About a share of a unit: the classes from the middle of its norms or, where those are few, a slice of their sums. */
function partOf({ norms, slice }: ScaleUnit, share: number, root: number): ScaleUnit {
  const width = norms.to - norms.from;
  const kept = root === 1 ? width : Math.min(width, Math.max(LEAST_REHEARSED_NORMS, Math.round(share * width)));
  const from = norms.from + Math.floor((width - kept) / 2);
  const sliced = Math.min(1, (share * width) / kept) * (slice.to - slice.from);
  const start = slice.from + (slice.to - slice.from - sliced) / 2;
  return { norms: { from, to: from + kept }, slice: sliced > 0.9 ? slice : { from: start, to: start + sliced } };
}

export function scaleSearch(problem: Problem): Search {
  const units = scaleUnits(problem);
  const { foldedCount, fold } = domainOf(problem);
  return {
    name: 'scale',
    tally: `scale ${problem.shapes}`,
    kinds: ['scale'],
    units: units.length,
    arenaBytes: problem.root === 1 ? ONE_CLASS_MODE_BYTES * foldedCount * fold : 0,
    threadBytes: WEIGHT_BYTES * mostWeights(problem),
    seconds: guessSeconds(problem),
    // With a root over 2 the many light classes take most of the time, and otherwise each unit about as much.
    shareBefore: (unit) =>
      problem.root > 2 && unit < units.length
        ? (units[unit].norms.from - problem.minNorm) / (units[units.length - 1].norms.to - problem.minNorm)
        : unit / (units.length || 1),
    async rehearse(own, { arena }, share, lists) {
      const chosen = spreadOver(own, problem.root === 1 ? 1 : REHEARSED_UNITS);
      for (const unit of chosen) {
        const part = partOf(units[unit], (share * (own.to - own.from)) / chosen.length, problem.root);
        for await (const found of searchUnit<RowBatch | number>(problem, arena, part, lists ? scale : countScale))
          if (typeof found !== 'number') recycle(found);
      }
    },
    open: ({ arena }) => ({
      rows: (unit) => searchUnit(problem, arena, units[unit], scale),
      async *count(unit) {
        for await (const count of searchUnit<number>(problem, arena, units[unit], countScale)) yield [count];
      },
    }),
    async estimate({ from, to }, { arena }, effort) {
      const own = units.slice(from, to);
      // With a root of 1 the units are even slices of one class.
      const [ranges, share] = problem.root === 1 ? [own.slice(0, 1), own.length / units.length] : [own, 1];
      const steps = (SCALE_STEPS * effort * (problem.root === 2 ? 3 : 1)) / ranges.length;
      let rows = 0;
      for (const { norms } of ranges) rows += share * (await estimateClasses(problem, arena, norms, steps));
      return rows;
    },
  };
}

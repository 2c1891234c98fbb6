// The quartets in nested squares, nested discs and rings. A quartet belongs to the first level that holds its four modes.

import { fail } from '../../errors.js';
import { type Cell, realTypesOf } from '../../formats/tables/table-writer.js';
import { subsetTest } from '../../math/images.js';
import { formOf } from '../../math/mode-form.js';
import { Sum } from '../../math/sum.js';
import { once } from '../../once.js';
import type { Point } from '../../pipeline/point.js';
import { jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { angleKindsOf, type Problem } from '../../problem/problem.js';
import { coordinatesOf } from '../../problem/process.js';
import { formatCount, parseInteger } from '../../problem/quantities.js';
import { reachesOf } from '../../problem/reaches.js';
import { lawReflectionsOf, normReflectionsOf } from '../../problem/symmetry.js';
import { waveNumbersOf } from '../../problem/wave-numbers.js';
import { Run } from '../../run/run.js';
import { Sweeper } from '../../run/sweeper.js';
import { unfolding, type Visitor } from '../../run/sweeps.js';
import type { Thread } from '../../run/thread.js';
import type { Study, StudyOptions } from '../study.js';
import { growPairs } from './growth-pairs.js';

const MOST_LEVELS = 10_000;
const DEFAULT_LEVELS = 20;
const SERIES = ['square', 'disc', 'ring'] as const;

export interface GrowthRow {
  /** The bound on the indices of the square or the cube, and the outer radius of the disc and of the ring. */
  size: number;
  square: bigint;
  disc: bigint;
  ring: bigint;
  /** The slope of log count against log size, fitted to this row and all before it. */
  square_exponent: number | null;
  disc_exponent: number | null;
  ring_exponent: number | null;
}

function extentOf(problem: Problem): number {
  return Math.max(...reachesOf(problem));
}

/** Counts the pairs among some halves by their higher level, without listing the pairs. */
class LevelPairs {
  /** The pairs whose higher level is each one, and those that lie wholly at it. */
  readonly nested: Sum[];
  readonly alone: Sum[];
  levels = new Int32Array(0);
  private readonly sizes: Int32Array;
  private readonly present: Int32Array;

  constructor(count: number) {
    this.nested = Array.from({ length: count }, () => new Sum());
    this.alone = Array.from({ length: count }, () => new Sum());
    this.sizes = new Int32Array(count);
    this.present = new Int32Array(count);
  }

  addOne(low: number, high: number, times: number): void {
    this.nested[high].add(times);
    if (low === high) this.alone[high].add(times);
  }

  addAll(from: number, to: number, times: number): void {
    const { levels, sizes, present } = this;
    let count = 0;
    for (let half = from; half < to; half++) {
      const level = levels[half];
      if (sizes[level]++ > 0) continue;
      let at = count++;
      for (; at > 0 && present[at - 1] > level; at--) present[at] = present[at - 1];
      present[at] = level;
    }
    for (let at = 0, below = 0; at < count; at++) {
      const level = present[at];
      const size = sizes[level];
      this.addOne(level, level, (times * size * (size - 1)) / 2);
      this.nested[level].add(times * size * below);
      below += size;
      sizes[level] = 0;
    }
  }
}

interface Levels {
  readonly step: number;
  readonly count: number;
}

export function growthVisitor(thread: Thread, work: Levels): Visitor<bigint[][]> {
  const { problem } = thread;
  const { step, count } = work;
  const coordinates = coordinatesOf(thread.problem);
  const { twoClass, oneClass } = angleKindsOf(problem);
  // One more level takes what lies outside the largest disc.
  const [squares, discs] = [new LevelPairs(count + 1), new LevelPairs(count + 1)];
  const [extent, form] = [extentOf(problem), formOf(problem)];
  const squareLevel = (m: number, n: number) => (Math.max(0, form.sizeOf(m, n) - 1) / step) | 0;
  const waveNumbers = waveNumbersOf(problem);
  const discLevel = (below: number) => (below < extent ? (below / step) | 0 : count);
  const discLevelOf = (m: number, n: number) => discLevel(waveNumbers.stepsBelow(m, n));

  function addPoint(pairs: LevelPairs, point: Point): void {
    const images = point.images.length;
    if (twoClass) pairs.addAll(0, point.count, images);
    for (let half = 0; half < point.count; half++) {
      const level = pairs.levels[half];
      const size = point.classEnd[half] - point.classStart[half];
      const isMirrorPair = size === 2 && point.endsPair(point.classStart[half] + 1);
      if (point.endsPair(half))
        pairs.addOne(level, level, oneClass * point.owners(half) - (isMirrorPair ? twoClass : oneClass) * images);
      if (half === point.classStart[half] && size > 1 && !isMirrorPair)
        pairs.addAll(half, half + size, (oneClass - twoClass) * images);
    }
  }

  function addRow(rows: Int32Array, start: number, times = 1): void {
    let square = 0;
    let low = count;
    let high = 0;
    for (let at = start; at < start + coordinates; at += 2) {
      const level = discLevelOf(rows[at], rows[at + 1]);
      square = Math.max(square, squareLevel(rows[at], rows[at + 1]));
      low = Math.min(low, level);
      high = Math.max(high, level);
    }
    squares.addOne(square, square, times);
    discs.addOne(low, high, times);
  }

  // Images whose modes have the same lengths lie at the same levels. A law may have other symmetries too.
  const [addImages, keepsLevels] = [unfolding(problem, addRow), subsetTest(once(() => normReflectionsOf(problem)))];

  return {
    point(point) {
      if (squares.levels.length < point.count)
        [squares.levels, discs.levels] = [new Int32Array(point.m.length), new Int32Array(point.m.length)];
      point.orient(point.images[0]);
      const { m, n, dm, dn } = point;
      for (let half = 0; half < point.count; half++) {
        squares.levels[half] = Math.max(squareLevel(m[half], n[half]), squareLevel(m[half] - dm, n[half] - dn));
        discs.levels[half] = point.endsPair(half)
          ? discs.levels[half - 1]
          : discLevel(waveNumbers.stepsBelowNorm(point.norm[half]));
      }
      addPoint(squares, point);
      addPoint(discs, point);
    },
    pairs: (walk) =>
      growPairs(problem, walk, [
        { levelOf: squareLevel, nested: squares.nested },
        { levelOf: discLevelOf, nested: discs.nested, alone: discs.alone },
      ]),
    row(rows, start, reflections) {
      if (keepsLevels(reflections)) addRow(rows, start, reflections.length);
      else addImages(rows, start, reflections);
    },
    take: () => [squares.nested, discs.nested, discs.alone].map((sums) => sums.map((sum) => sum.take())),
  };
}

/** For each series, the rows at each level. */
async function countLevels(run: Run, step: number, count: number): Promise<bigint[][]> {
  let levels = SERIES.map(() => Array<bigint>(count).fill(0n));
  const sweeper = new Sweeper<string[][]>(run, `growth in steps of ${step}`);
  sweeper.recall(({ facts }) => {
    levels = facts.map((series) => series.map(BigInt));
  });
  function gather(parts: bigint[][][]): void {
    for (const part of parts) levels = levels.map((series, i) => series.map((rows, level) => rows + part[i][level]));
  }
  await sweeper.sweep(growthVisitor, () => ({ step, count }), {
    gather,
    facts: () => levels.map((series) => series.map(String)),
  });
  return levels;
}

/** A running least-squares slope of log count against log size. */
function slopeFitter(): (size: number, count: bigint) => number | null {
  let [n, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
  return (size, count) => {
    if (count > 0n) {
      const [x, y] = [Math.log(size), Math.log(Number(count))];
      [n, sumX, sumY, sumXX, sumXY] = [n + 1, sumX + x, sumY + y, sumXX + x * x, sumXY + x * y];
    }
    return n < 2 ? null : Math.round((1e4 * (n * sumXY - sumX * sumY)) / (n * sumXX - sumX * sumX)) / 1e4;
  };
}

export async function growth(options: StudyOptions & { step?: number | string }): Promise<Study> {
  const problem = await openProblem(options);
  const extent = extentOf(problem);
  const step = parseInteger(options.step ?? (Math.ceil(extent / DEFAULT_LEVELS) || 1), '--step', 1);
  const count = Math.ceil(extent / step);
  if (count > MOST_LEVELS)
    fail(
      `--step ${step} makes more than ${formatCount(MOST_LEVELS)} rows`,
      `use at least ${Math.ceil(extent / MOST_LEVELS)}`,
    );
  const keepsLevels = lawReflectionsOf(problem).every((each) => normReflectionsOf(problem).includes(each));
  const takesPairs = keepsLevels && !problem.detuning?.relative;
  const job = jobOf(problem, { expands: true, threadBytes: 512 * count }, { type: 'rows', takesPairs });

  async function* cells(): AsyncGenerator<Cell[]> {
    const levels = await Run.open(job, options).use((run) => countLevels(run, step, count));
    const fitters = SERIES.map(slopeFitter);
    let counts = [0n, 0n, 0n];
    for (let level = 0; level < count; level++) {
      const size = Math.min(extent, (level + 1) * step);
      counts = SERIES.map((name, i) => levels[i][level] + (name === 'ring' ? 0n : counts[i]));
      // A last ring that is narrower than the others does not lie on their line.
      const fitted = SERIES.map((name, i) => (name === 'ring' && size % step > 0 ? 0n : counts[i]));
      yield [size, ...counts, ...fitters.map((slope, i) => slope(size, fitted[i]))];
    }
  }
  const exponents = SERIES.map((name) => `${name}_exponent`);
  const types = realTypesOf(exponents);
  return { job, columns: ['size', ...SERIES, ...exponents], types, lines: count, cells: cells() };
}

// Finds the modes that meet a condition. Each line of the lattice is halved until the condition is clear, so the cost
// follows the edge of the region.

import { fail } from '../../errors.js';
import { sharedArray } from '../../math/integers.js';
import { isPlanar } from '../../math/mode-form.js';
import type { Bounds } from '../formula/enclosures.js';
import type { Problem, Runs } from '../problem.js';
import { formatCount } from '../quantities.js';
import { linesOf } from './lines.js';

/** The fields of a run: its first and last coordinate along its line, and the modes before it on that line. */
export const FIRST = 0;
export const LAST = 1;
const BEFORE = 2;
export const RUN = 3;
const RUN_BYTES = RUN * Int32Array.BYTES_PER_ELEMENT;
const MOST_RUNS = 2 ** 24;
/**
 * Room for more runs than these, or than the two on each line of a ring, is taken all at once. Only the pages that are
 * written use memory.
 */
const FEW_RUNS = 2 ** 14;
/** A stretch of a line that is searched without a pause. */
const SHORT_STRETCH = 4096;
/** So many lines take a good part of a second. */
const MANY_LINES = 100_000;
const SKETCH_SAMPLES = 4096;

/** Yields the share of the work that is done. */
export function* findRuns(problem: Problem, mostBytes = Number.POSITIVE_INFINITY): Generator<number, Runs> {
  const { first: firstLine, count: lines, reach, extentOf, holds, holdsIn } = linesOf(problem);
  const mostRuns = Math.min(MOST_RUNS, Math.floor(mostBytes / RUN_BYTES) - lines);
  function refuse(): never {
    const runs = `over ${formatCount(Math.max(lines, mostRuns))} runs of modes`;
    const cause = isPlanar(problem) ? `the condition cuts the domain into ${runs}` : `this domain has ${runs}`;
    fail(`${cause}, more than can be held`, mostRuns < MOST_RUNS && 'raise --memory', 'use a smaller domain');
  }
  if (mostRuns < 1) refuse();
  const starts = sharedArray(Int32Array, lines + 1);
  const firstRanks = sharedArray(Float64Array, lines + 1);
  let fields = sharedArray(Int32Array, RUN * Math.min(Math.max(FEW_RUNS, 2 * lines + 1), mostRuns));
  let [end, modesOnLine] = [0, 0];

  function add(first: number, last: number): void {
    if (modesOnLine > 0 && fields[end - RUN + LAST] === first - 1) {
      fields[end - RUN + LAST] = last;
    } else {
      if (end === RUN * mostRuns) refuse();
      if (end === fields.length) {
        const full = fields;
        fields = sharedArray(Int32Array, RUN * mostRuns);
        fields.set(full);
      }
      fields[end + FIRST] = first;
      fields[end + LAST] = last;
      fields[end + BEFORE] = modesOnLine;
      end += RUN;
    }
    modesOnLine += last + 1 - first;
  }

  function searchShort(line: number, first: number, last: number): void {
    const truth = first === last ? holds(line, first) : holdsIn(line, [first, last]);
    if (truth) add(first, last);
    if (truth !== undefined) return;
    searchShort(line, first, (first + last) >> 1);
    searchShort(line, ((first + last) >> 1) + 1, last);
  }

  function* search(line: number, first: number, last: number): Generator<number> {
    if (last - first < SHORT_STRETCH || holdsIn(line, [first, last]) !== undefined) {
      searchShort(line, first, last);
      return yield (line - firstLine + (last + reach + 1) / (2 * reach + 1)) / lines;
    }
    yield* search(line, first, (first + last) >> 1);
    yield* search(line, ((first + last) >> 1) + 1, last);
  }

  for (let index = 0; index < lines; index++) {
    const [least, most] = extentOf(firstLine + index);
    modesOnLine = 0;
    if (least <= most && least > 0) yield* search(firstLine + index, -most, -least);
    if (least <= most) yield* search(firstLine + index, least > 0 ? least : 0 - most, most);
    starts[index + 1] = end / RUN;
    firstRanks[index + 1] = firstRanks[index] + modesOnLine;
  }
  return { firstLine, starts, firstRanks, fields: fields.subarray(0, end) };
}

/**
 * Stands in for the runs of a domain with very many lines, to judge its size before they are found. It holds no mode, but
 * gives their number from a sample, less three times its error.
 */
export function sketchOfRuns(problem: Problem, random: () => number): Runs | undefined {
  const { first, count, extentOf, holds } = linesOf(problem);
  if (count < MANY_LINES) return undefined;
  let [sum, squares] = [0, 0];
  for (let sample = 0; sample < SKETCH_SAMPLES; sample++) {
    const line = first + Math.floor(random() * count);
    const [least, most] = extentOf(line);
    const u = (random() < 0.5 ? -1 : 1) * (least + Math.floor(random() * (most + 1 - least)));
    const modes = least <= most && holds(line, u) ? 2 * (most - least) + 1 : 0;
    [sum, squares] = [sum + modes, squares + modes * modes];
  }
  const error = Math.sqrt(Math.max(0, squares - sum ** 2 / SKETCH_SAMPLES));
  const modes = Math.max(0, Math.floor((count * (sum - 3 * error)) / SKETCH_SAMPLES));
  return {
    firstLine: first,
    starts: new Int32Array(2),
    firstRanks: Float64Array.of(0, modes),
    fields: new Int32Array(0),
  };
}

export function bytesOfRuns({ fields, starts, firstRanks }: Runs): number {
  return fields.byteLength + starts.byteLength + firstRanks.byteLength;
}

/** The rank of the mode at a place on a line, or −1. */
export function rankInRuns({ fields, starts, firstRanks, firstLine }: Runs, line: number, u: number): number {
  const index = line - firstLine;
  if (!(index >= 0 && index < starts.length - 1)) return -1;
  for (let low = starts[index], high = starts[index + 1]; low < high; ) {
    const middle = (low + high) >> 1;
    if (u < fields[RUN * middle + FIRST]) high = middle;
    else if (u > fields[RUN * middle + LAST]) low = middle + 1;
    else return firstRanks[index] + fields[RUN * middle + BEFORE] + u - fields[RUN * middle + FIRST];
  }
  return -1;
}

/** The modes at some increasing ranks, as `pack` makes them of their line and their place on it. */
export function* modesOfRuns(
  { fields, starts, firstRanks, firstLine }: Runs,
  ranks: Iterable<number>,
  pack: (line: number, u: number) => number,
): Generator<number> {
  let [index, at] = [0, 0];
  for (const rank of ranks) {
    while (rank >= firstRanks[index + 1]) at = RUN * starts[++index];
    const before = rank - firstRanks[index];
    while (before > fields[at + BEFORE] + fields[at + LAST] - fields[at + FIRST]) at += RUN;
    yield pack(firstLine + index, fields[at + FIRST] + before - fields[at + BEFORE]);
  }
}

/** The least and the largest m and n. */
export interface Extent {
  readonly m: Bounds<number>;
  readonly n: Bounds<number>;
}

/** The box around (0, 0) that the modes of a condition fill, as those of an even grid do. */
export function filledBoxOf({ runs, maxM, maxN }: Problem): Extent | undefined {
  if (!runs || runs.fields.length === 0) return undefined;
  const { fields, firstLine, firstRanks } = runs;
  let [first, last] = [0, 0];
  for (let at = 0; at < fields.length; at += RUN)
    [first, last] = [Math.min(first, fields[at + FIRST]), Math.max(last, fields[at + LAST])];
  const lines = firstRanks.length - 1;
  const [across, along] = [
    [firstLine, firstLine + lines - 1],
    [first, last],
  ] as const;
  if (across[0] > 0 || across[1] < 0 || firstRanks[lines] !== lines * (last + 1 - first) - 1) return undefined;
  return maxN > maxM ? { m: across, n: along } : { m: along, n: across };
}

// Counts triads, and the triads of each mode, without listing those that the kernel is sure of.

import { isBreathDue } from '../../flow/breath.js';
import { boundOf, type ModeTally, type Searcher } from '../../flow/search.js';
import { Detuner } from '../../frequency/detuner.js';
import { formOf } from '../../math/mode-form.js';
import { type Kind, SIDE, TRIAD } from '../../math/row.js';
import { yielding } from '../../once.js';
import type { Hull } from '../../problem/domain/hull.js';
import type { Detuning, Problem } from '../../problem/problem.js';
import type { Symmetry } from '../../problem/symmetry.js';
import { mostModesOf } from '../pairs/choose-source.js';
import { eachLeader } from './fill.js';
import type { TriadLines } from './triad-lines.js';

/** To judge one row takes as long as the kernel takes for so many pairs. */
export const PAIRS_PER_ROW = 500;

/** How a search comes to its triads. */
export interface TriadWalk {
  /** The pairs of a k3 come in the order of its cells. */
  readonly hull: Hull;
  readonly symmetry: Symmetry;
  /** The k3 of a unit that stand for their reflections. */
  sumsOf(unit: number): Iterable<Int32Array>;
  /** Like a scan that counts nothing. Without this, no such way is quicker than the kernel. */
  skim?(row: Int32Array, bound: number): Iterable<boolean>;
}

export function pairsPerSumOf(problem: Problem): number {
  return (mostModesOf(problem) * formOf(problem).branches.length) / 4;
}

export function lineCounter(
  problem: Problem,
  kinds: readonly Kind[],
  detunings: readonly Detuning[],
  lines: TriadLines,
  { symmetry, sumsOf, skim }: TriadWalk,
): Required<Pick<Searcher, 'count' | 'tallyModes'>> {
  const [detuner, form, row] = [new Detuner(problem), formOf(problem), new Int32Array(TRIAD)];
  const limits = detunings.map((detuning) => detuner.limitOf(detuning));
  const wantsExact = kinds.includes('exact');
  const { sure, table } = lines;
  const { tallies, loops } = table.kernel;
  /** The k3 so far, and for each limit the candidates that a list of its rows would have had. */
  const seen = { sums: 0, rows: [0, ...limits.map(() => 0)] };
  const pairsPerSum = pairsPerSumOf(problem);

  /** Whether a limit has so few rows that they are best listed, which settles all lower limits too. */
  function isSparse(level: number): boolean {
    const isOfUse = skim !== undefined || level + 1 < limits.length;
    return isOfUse && PAIRS_PER_ROW * seen.rows[level] < pairsPerSum * seen.sums;
  }

  function candidatesOf(level: number, lists: boolean): Iterable<boolean> {
    const { value = 0, relative = false } = limits[level] ?? {};
    [sure.near, sure.exact] = [0, 0];
    if (!lists || !skim)
      return lines.scan(row, { bound: () => value, isRelative: relative, countsNear: !lists, countsExact: true });
    return skim(row, boundOf(limits[level], detuner.frequencies.value(row[SIDE], row[SIDE + 1])));
  }

  /** Counts for the k3 of the row: the exact rows, and the near ones within each limit. It yields for a breath. */
  function* countSum(counts: number[]): Generator<undefined> {
    counts.fill(0);
    for (let level = 0, lists = false; level === 0 || (!lists && level < limits.length && counts[level] > 0); level++) {
      lists = isSparse(level);
      const end = Math.min(limits.length, lists ? limits.length : level + 1);
      for (const isCandidate of candidatesOf(level, lists)) {
        if (isBreathDue() || !isCandidate) yield;
        if (!isCandidate) continue;
        if (detuner.signOf(row) === 0) counts[0] += level === 0 ? 1 : 0;
        else for (let i = level; i < end && limits[i].admits(row); i++) counts[1 + i]++;
      }
      if (level === 0) counts[0] += sure.exact;
      counts[1 + level] += sure.near;
    }
    seen.sums++;
    for (let level = 0; level < seen.rows.length; level++) seen.rows[level] += counts[0] + counts[1 + level];
  }

  function* count(unit: number): Generator<number[]> {
    const [counts, totals] = [0, 1].map(() => Array<number>(limits.length + 2).fill(0));
    loops.weigh(0, 0);
    for (const sum of sumsOf(unit)) {
      row.set(sum, SIDE);
      for (const _ of countSum(counts)) yield [];
      if (isBreathDue()) yield [];
      const images = symmetry.imagesOf(sum).length;
      for (let i = 0; i < counts.length; i++) totals[i] += images * counts[i];
    }
    yield totals.slice(wantsExact ? 0 : 1, 1 + limits.length);
  }

  /** Adds the rows with the k3 of the row to the tallies of k1 and k2, once for each image of k3, and returns their number. */
  function* tallySum(images: number, byPlace: boolean): Generator<undefined, number> {
    let rows = 0;
    loops.weigh(images, wantsExact ? images : 0);
    for (const isCandidate of candidatesOf(0, skim !== undefined && isSparse(0))) {
      if (isBreathDue() || !isCandidate) yield;
      if (!isCandidate || !(detuner.signOf(row) === 0 ? wantsExact : limits[0]?.admits(row))) continue;
      const [first, second] = [table.cellOf(row[0], row[1]), table.cellOf(row[2], row[3])];
      tallies[first] += images;
      if (byPlace || second !== first) tallies[second] += images;
      rows++;
    }
    rows += sure.near + (wantsExact ? sure.exact : 0);
    seen.sums++;
    seen.rows[0] += rows;
    return rows;
  }

  function* tallyModes(units: Iterable<number>, { byPlace, add }: ModeTally): Generator<undefined> {
    const image = new Int32Array(2);
    function addToImages(mode: Int32Array, rows: number): void {
      for (const reflection of rows > 0 ? symmetry.imagesOf(mode) : []) {
        form.reflect(reflection, mode[0], mode[1], image, 0);
        add(image[0], image[1], rows);
      }
    }
    tallies.fill(0);
    for (const unit of units) {
      for (const sum of sumsOf(unit)) {
        row.set(sum, SIDE);
        addToImages(sum, yield* tallySum(symmetry.imagesOf(sum).length, byPlace));
        yield;
      }
    }
    loops.weigh(0, 0);
    // The rows of the other k3 are reflections of those seen, so a mode has the mean of the tallies of its reflections.
    function settle(m: number, n: number): void {
      let total = 0;
      for (const reflection of symmetry.reflections) {
        form.reflect(reflection, m, n, image, 0);
        total += tallies[table.cellOf(image[0], image[1])];
      }
      addToImages(Int32Array.of(m, n), total / symmetry.reflections.length);
    }
    yield* yielding(undefined, eachLeader(problem, table.hull, symmetry, settle));
  }

  return { count, tallyModes };
}

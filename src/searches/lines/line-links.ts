// The triads that may change a study of links, without listing those that cannot.
//
// While rows are few, all are handed over. Once they cost more than the kernel, the table is divided: the first layer keeps
// the study's sources, and the second its open modes. An open k3 is then tried with two sources until it is open no more,
// and a k3 that is a source with one source and one open mode.

import { isBreathDue } from '../../flow/breath.js';
import type { Links, Searcher } from '../../flow/search.js';
import { Detuner } from '../../frequency/detuner.js';
import { formOf } from '../../math/mode-form.js';
import { type Kind, SIDE, TRIAD } from '../../math/row.js';
import { yielding } from '../../once.js';
import type { Detuning, Problem } from '../../problem/problem.js';
import { Symmetry } from '../../problem/symmetry.js';
import { mostModesOf } from '../pairs/choose-source.js';
import { eachLeader, fillTable, type Scaling, scaled } from './fill.js';
import { PAIRS_PER_ROW, pairsPerSumOf, type TriadWalk } from './line-count.js';
import { ABSENT } from './table.js';
import type { TriadLines } from './triad-lines.js';

/** An open k3 often needs only its first row, so its scan finds few at once. */
const OPEN_PORTION = 32;
/** With sources below this share of the modes, a divided table is quicker than the whole one, or than skimming. */
const FEW_SOURCES = { forKernel: 1 / 4, forSkim: 1 / 64 };

export function lineLinker(
  problem: Problem,
  kinds: readonly Kind[],
  [detuning]: readonly Detuning[],
  { table, scan }: TriadLines,
  { scale }: Scaling,
  { symmetry, sumsOf, skim }: TriadWalk,
): Required<Searcher>['findLinks'] {
  const [detuner, form] = [new Detuner(problem), formOf(problem)];
  const [row, image] = [new Int32Array(TRIAD), new Int32Array(2)];
  const limit = detuning && detuner.limitOf(detuning);
  const { value = 0, relative: isRelative = false } = limit ?? {};
  const countsExact = !kinds.includes('exact');
  const freeRows = pairsPerSumOf(problem) / PAIRS_PER_ROW;
  const { values, layerCells } = table;

  /** The reflections that keep the sources, and whether those are few. */
  function* surveySources({ isSource }: Links): Generator<undefined, [Symmetry, boolean]> {
    if (!isSource) return [symmetry, false];
    let [{ reflections }, sources] = [symmetry, 0];
    const hasSourceAt = (reflection: number, m: number, n: number) => {
      form.reflect(reflection, m, n, image, 0);
      return isSource(image[0], image[1]);
    };
    function visit(m: number, n: number): void {
      const found = symmetry.reflections.filter((reflection) => hasSourceAt(reflection, m, n));
      sources += found.length;
      for (const reflection of found.length < symmetry.reflections.length ? found : []) {
        form.reflect(reflection, m, n, image, 0);
        const [x, y] = image;
        reflections = reflections.filter((each) => hasSourceAt(each, x, y));
      }
    }
    yield* yielding(undefined, eachLeader(problem, table.hull, symmetry, visit));
    // With fewer reflections there are more k3 to scan.
    const share = (sources / mostModesOf(problem)) * (symmetry.reflections.length / reflections.length);
    return [new Symmetry(form, reflections), share < (skim ? FEW_SOURCES.forSkim : FEW_SOURCES.forKernel)];
  }

  /** It starts from the whole table, or from one that the same sources have divided. */
  function* divide({ refocus, isSource, isOpen }: Links): Generator<undefined> {
    refocus?.();
    for (let cell = 0; cell < layerCells; cell++) {
      values[layerCells + cell] = ABSENT;
      if (values[cell] === ABSENT) continue;
      table.write(cell, image, 0);
      if (isOpen(image[0], image[1])) values[layerCells + cell] = values[cell];
      if (isSource?.(image[0], image[1]) === false) values[cell] = ABSENT;
      if (isBreathDue()) yield;
    }
    yield* table.settle();
  }

  return function* (units, links) {
    const { isSource, isOpen, link } = links;
    const [kept, hasFewSources] = yield* surveySources(links);
    /** The rows handed over beyond what their k3 have paid for, and how many of them are worth dividing the table. */
    let [debt, mostDebt] = [hasFewSources ? Number.POSITIVE_INFINITY : 0, mostModesOf(problem)];
    let [isDivided, isAcross, reflections] = [false, false, symmetry.reflections];

    /** Returns whether the scan has done its work. */
    function takeRow(): boolean {
      link(row, 0, reflections);
      debt += isSource ? reflections.length : 1;
      if (!isAcross) return isDivided && !isOpen(row[SIDE], row[SIDE + 1]);
      if (!isOpen(row[2], row[3])) table.remove(layerCells + table.cellOf(row[2], row[3]));
      return false;
    }
    const aim = { bound: () => value, isRelative, countsExact, taker: { limit, takeNear: takeRow } };

    /** Returns false if it has left off, as its k3 is open no more. */
    function* tryAll(candidates: Iterable<boolean>): Generator<undefined, boolean> {
      for (const isCandidate of candidates) {
        if (isCandidate && (detuner.signOf(row) === 0 ? !countsExact : limit?.admits(row))) takeRow();
        if (isDivided && !isAcross && !isOpen(row[SIDE], row[SIDE + 1])) return false;
        if (isBreathDue()) yield;
      }
      return true;
    }

    function* tryDivided(m: number, n: number): Generator<undefined> {
      const isSourced = isSource?.(m, n) ?? true;
      // A k3 that is no source is not in the first layer.
      const target = isSourced ? undefined : scaled(detuner.frequencies.value(m, n), scale);
      isAcross = false;
      const isDone = isOpen(m, n) && (yield* tryAll(scan(row, { ...aim, target, portion: OPEN_PORTION })));
      if (isDone || !isSourced) return;
      table.remove(layerCells + table.cellOf(m, n));
      isAcross = true;
      yield* tryAll(scan(row, { ...aim, isAcross }));
    }

    function* trySum(sum: Int32Array): Generator<undefined> {
      if (!isDivided) {
        row.set(sum, SIDE);
        const bound = isRelative ? value * Math.abs(detuner.frequencies.value(sum[0], sum[1])) : value;
        yield* tryAll(skim?.(row, bound) ?? scan(row, aim));
        return;
      }
      for (const reflection of kept.reflections.length < symmetry.reflections.length ? symmetry.imagesOf(sum) : [0]) {
        form.reflect(reflection, sum[0], sum[1], row, SIDE);
        if (kept.leads(row[SIDE], row[SIDE + 1])) yield* tryDivided(row[SIDE], row[SIDE + 1]);
      }
    }

    for (const unit of units) {
      for (const sum of sumsOf(unit)) {
        // Sources are divided off once. Without them, the study may have found a better focus.
        if (debt > mostDebt && !(isDivided && isSource)) {
          yield* divide(links);
          [isDivided, reflections, debt, mostDebt] = [true, kept.reflections, 0, 2 * mostDebt];
        }
        yield* trySum(sum);
        debt = Math.max(0, debt - freeRows);
        if (isBreathDue()) yield;
      }
    }
    if (isDivided && isSource) yield* yielding(undefined, fillTable(problem, symmetry, table));
  };
}

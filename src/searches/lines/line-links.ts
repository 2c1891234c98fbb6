// The triads that may change a study of links, without listing those that cannot.
//
// While rows are few, all are handed over. Once they cost more than the kernel, the table is divided: the first layer keeps
// the study's sources, and the second its open modes. An open k3 is then tried with two sources until it is open no more,
// and a k3 that is a source with one source and one open mode.

import { isBreathDue } from '../../flow/breath.js';
import { boundOf, type Links, type Searcher } from '../../flow/search.js';
import { Detuner } from '../../frequency/detuner.js';
import { formOf } from '../../math/mode-form.js';
import { type Kind, SIDE, TRIAD } from '../../math/row.js';
import { yielding } from '../../once.js';
import type { Detuning, Problem } from '../../problem/problem.js';
import { Symmetry } from '../../problem/symmetry.js';
import { mostModesOf } from '../pairs/choose-source.js';
import { fillTable, type Scaling, scaled } from './fill.js';
import { PAIRS_PER_ROW, pairsPerSumOf, type TriadWalk } from './line-count.js';
import { ABSENT } from './table.js';
import type { Aim, TriadLines } from './triad-lines.js';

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

  /** The first layer must be whole. */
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
    const sources = links.sources?.() ?? { reflections: symmetry.reflections, count: Number.POSITIVE_INFINITY };
    const kept = new Symmetry(
      form,
      symmetry.reflections.filter((each) => sources.reflections.includes(each)),
    );
    // With fewer reflections there are more k3 to scan.
    const share = (sources.count / mostModesOf(problem)) * (symmetry.reflections.length / kept.reflections.length);
    const hasFewSources = share < (skim ? FEW_SOURCES.forSkim : FEW_SOURCES.forKernel);
    /** The rows handed over beyond what their k3 have paid for, and how many of them are worth dividing the table. */
    let [debt, mostDebt] = [hasFewSources ? Number.POSITIVE_INFINITY : 0, mostModesOf(problem)];
    let [isDivided, isAcross, reflections] = [false, false, symmetry.reflections];

    /** Returns whether the scan has done its work. */
    function takeRow(): boolean {
      link(row, 0, reflections);
      debt += reflections.length > kept.reflections.length ? reflections.length : 1;
      if (!isAcross) return isDivided && !isOpen(row[SIDE], row[SIDE + 1]);
      if (!isOpen(row[2], row[3])) table.remove(layerCells + table.cellOf(row[2], row[3]));
      return false;
    }
    const aim: Aim = { bound: () => value, isRelative, countsExact, taker: { limit, takeNear: takeRow } };
    const [acrossAim, openAim] = [
      { ...aim, isAcross: true },
      { ...aim, portion: OPEN_PORTION },
    ];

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
      openAim.target = isSourced ? undefined : scaled(detuner.frequencies.value(m, n), scale);
      isAcross = false;
      const isDone = isOpen(m, n) && (yield* tryAll(scan(row, openAim)));
      if (isDone || !isSourced) return;
      table.remove(layerCells + table.cellOf(m, n));
      isAcross = true;
      yield* tryAll(scan(row, acrossAim));
    }

    function* trySum(sum: Int32Array): Generator<undefined> {
      if (!isDivided) {
        row.set(sum, SIDE);
        yield* tryAll(skim?.(row, boundOf(limit, detuner.frequencies.value(sum[0], sum[1]))) ?? scan(row, aim));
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

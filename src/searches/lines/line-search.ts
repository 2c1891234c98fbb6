// The triads of a domain that fills much of its hull, by the kernel. In space and on branches this is a search of its own.

import { type Search, type Searcher, tallyOf, type Workspace } from '../../flow/search.js';
import { MODULE_BYTES } from '../../flow/webassembly.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import { type Kind, SIDE } from '../../math/row.js';
import { hasMode, symmetryOf } from '../../problem/domain/domains.js';
import { Hull } from '../../problem/domain/hull.js';
import { limitsOf, type Problem } from '../../problem/problem.js';
import { isTriads } from '../../problem/process.js';
import { lowerLimitsOf, onlyTallies, type Question } from '../../problem/question.js';
import { foldedPairsOf, keptBytesOf, mostModesOf } from '../pairs/choose-source.js';
import { scatterOf } from '../scatter.js';
import { type Candidates, sieveSearcher, type Trial } from '../sieve.js';
import { fillTable } from './fill.js';
import { type Addition, fitsKernel, kernelBytes, openKernel } from './kernel.js';
import { lineCounter, type TriadWalk } from './line-count.js';
import { lineLinker } from './line-links.js';
import { Table } from './table.js';
import { triadLines } from './triad-lines.js';

/** In the kernel, for one pair and one k3. */
export const PAIR_SECONDS = 0.3e-9;
/** A unit of so many pairs takes a few milliseconds. */
const PAIRS_PER_UNIT = 2e7;
/** Below this share of its hull, a domain is quicker by its modes. So it is with more branches, by its sorted sides. */
const LEAST_DENSITY = 0.05;
const MOST_BRANCHES = 32;

/** It follows from the problem alone, as it fixes the units and the order of rows. */
export function takesLines(problem: Problem): boolean {
  if (!isTriads(problem) || isPlanar(problem) || formOf(problem).branches.length > MOST_BRANCHES) return false;
  return suitsKernel(problem, new Hull(problem));
}

export function suitsKernel(problem: Problem, hull: Hull): boolean {
  return fitsKernel(hull) && mostModesOf(problem) >= LEAST_DENSITY * hull.cells;
}

export function additionFor(question: Question): Addition {
  return onlyTallies(question) ? 'tallies' : question.type === 'links' ? 'layer' : 'nothing';
}

/** Lists, counts, links and tallies the triads of a walk. */
export function* lineSearcher(
  problem: Problem,
  kinds: readonly Kind[],
  question: Question,
  workspace: Workspace,
  walk: TriadWalk,
): Generator<number, Searcher> {
  const { hull } = walk;
  const table = new Table(hull, openKernel(hull, additionFor(question), workspace.hasExtras === true));
  const scaling = yield* fillTable(problem, walk.symmetry, table);
  const lines = triadLines(problem, table, scaling);
  const detunings = kinds.includes('near') ? limitsOf(problem, lowerLimitsOf(question)) : [];
  const countsExact = !kinds.includes('exact');
  const { rows } = yield* sieveSearcher(problem, kinds, detunings, workspace, (taker) =>
    triadCandidates(
      problem,
      walk,
      taker,
      (row, bound) => walk.skim?.(row, bound()) ?? lines.scan(row, { bound, countsExact, taker, bulk: taker.bulk() }),
    ),
  );
  const findLinks = lineLinker(problem, kinds, detunings, lines, scaling, walk);
  return { rows, findLinks, ...lineCounter(problem, kinds, detunings, lines, walk) };
}

/** Offers what a scan finds for each k3 of a walk. */
export function triadCandidates(
  problem: Problem,
  { symmetry, sumsOf }: TriadWalk,
  trial: Trial,
  scan: (row: Int32Array, bound: () => number) => Iterable<boolean>,
): Candidates {
  const frequencies = frequenciesOf(problem);
  return function* (unit) {
    for (const sum of sumsOf(unit)) {
      const frequency = frequencies.value(sum[0], sum[1]);
      trial.row.set(sum, SIDE);
      trial.reflections = symmetry.imagesOf(sum);
      yield* scan(trial.row, () => trial.bound(frequency));
      yield false;
    }
  };
}

/** A unit is some cells of the hull, each of which may be a k3. */
export function lineSearch(problem: Problem, kinds: readonly Kind[], question: Question): Search {
  const [hull, { axes, branches }] = [new Hull(problem), formOf(problem)];
  // Without Umklapp, along each axis three in four sums of two indices are within the bounds.
  const pairs = foldedPairsOf(problem) * branches.length * (problem.umklapp ? 1 : 0.75 ** axes.length);
  const scatter = scatterOf(hull.cells, pairs / PAIRS_PER_UNIT);

  // A second layer takes the room of the tallies. Only the vector loops have coarse cells for it too.
  const plainBytes = kernelBytes(hull, question.type === 'links' ? 'tallies' : 'nothing');

  function open(workspace: Workspace): Generator<number, Searcher> {
    const [symmetry, sum] = [symmetryOf(problem), new Int32Array(2)];
    function* sumsOf(unit: number): Generator<Int32Array> {
      for (const cell of scatter.cellsOf(unit)) {
        hull.writeCell(cell, sum, 0);
        if (symmetry.leads(sum[0], sum[1]) && hasMode(problem, sum[0], sum[1])) yield sum;
      }
    }
    return lineSearcher(problem, kinds, question, workspace, { hull, symmetry, sumsOf });
  }

  return {
    name: 'triads',
    tally: tallyOf('triads', kinds, limitsOf(problem, lowerLimitsOf(question))),
    kinds,
    units: scatter.units,
    seconds: PAIR_SECONDS * pairs,
    threadBytes: plainBytes + keptBytesOf(problem),
    extraBytes: MODULE_BYTES + kernelBytes(hull, additionFor(question)) - plainBytes,
    offers: () => (question.type === 'links' ? 'links' : undefined),
    open,
  };
}

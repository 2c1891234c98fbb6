// Triads with Umklapp in the plane have the units and the order of the search by sides. Given the memory, the kernel finds them.

import type { Search, Workspace } from '../../flow/search.js';
import { MODULE_BYTES } from '../../flow/webassembly.js';
import { formOf, isPlanar } from '../../math/mode-form.js';
import { hasMode } from '../../problem/domain/domains.js';
import { Hull } from '../../problem/domain/hull.js';
import type { Problem } from '../../problem/problem.js';
import type { Question } from '../../problem/question.js';
import { Symmetry } from '../../problem/symmetry.js';
import { kernelBytes } from '../lines/kernel.js';
import { additionFor, lineSearcher, PAIR_SECONDS, suitsKernel } from '../lines/line-search.js';
import { foldedPairsOf } from '../pairs/choose-source.js';
import type { Momenta } from './momenta.js';

/** For a search of all triads. It is left as it is if the kernel does not suit its domain. */
export function withKernel(
  search: Search,
  problem: Problem,
  question: Question,
  { deal, vectorOf, liveTotals }: Momenta,
  reflections: readonly number[],
): Search {
  // Sides come in the order of m and then n, so the lines go along n, unless there is only one.
  const hull = new Hull(problem, problem.maxN > 0 ? [1, 0, 2] : undefined);
  if (!isPlanar(problem) || problem.unconserved || !vectorOf || liveTotals !== undefined || !suitsKernel(problem, hull))
    return search;
  const symmetry = new Symmetry(formOf(problem), reflections);

  const sumsOf = function* (unit: number): Generator<Int32Array> {
    for (const total of deal.totalsOf(unit)) {
      const [m, n] = vectorOf(total);
      if (symmetry.leads(m, n) && hasMode(problem, m, n)) yield Int32Array.of(m, n);
    }
  };

  return {
    ...search,
    seconds: PAIR_SECONDS * foldedPairsOf(problem, reflections),
    tallySeconds: 0,
    extraBytes: MODULE_BYTES + kernelBytes(hull, additionFor(question)),
    open: (workspace: Workspace) =>
      workspace.hasExtras
        ? lineSearcher(problem, problem.kinds, question, workspace, { hull, symmetry, sumsOf })
        : search.open(workspace),
  };
}

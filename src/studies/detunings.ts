// The rows within each detuning of a logarithmic scale, from one search.

import { limitsOf } from '../frequency/limits.js';
import { fail } from '../errors.js';
import { toNumber } from '../math/big-integers.js';
import type { Kind } from '../math/row.js';
import { defineProblem, type ProblemOptions } from '../problem/define.js';
import { parseLimit, spellLimit } from '../problem/physics.js';
import type { Detuning, Problem } from '../problem/problem.js';
import { parseInteger, parseNonNegative } from '../problem/quantities.js';
import { countSections } from '../run/count.js';
import { Run, type RunOptions } from '../run/run.js';
import type { Cell, Table } from '../formats/tables/table-writer.js';

const DEFAULT_LIMITS = 8;
const MOST_LIMITS = 100;
const DEFAULT_DETUNING: Detuning = { limit: '0.1', relative: false };

export interface LadderOptions {
  /** The number of detunings, from the problem's own downwards. Default 8. */
  limits?: number | string;
  /** The ratio of each to the next. Default 10. */
  ratio?: number | string;
}

export interface DetuningRow {
  detuning: number;
  /** The rows with |Δ| up to it, and those of them that are not exact. */
  total: bigint;
  near: bigint;
}

export function ladderProblem(options: ProblemOptions & LadderOptions): Problem {
  const problem = defineProblem(options, DEFAULT_DETUNING);
  if (!problem.kinds.includes('near')) fail('this counts near rows; add near to --kind');
  const count = parseInteger(options.limits ?? DEFAULT_LIMITS, '--limits', 1);
  if (count > MOST_LIMITS) fail(`--limits must be at most ${MOST_LIMITS}, but is ${count}`);
  const ratio = parseNonNegative(options.ratio ?? 10, '--ratio');
  if (ratio.numerator <= ratio.denominator) fail(`--ratio must be more than 1, but is ${options.ratio}`);
  const top = parseLimit((problem.detuning as Detuning).limit);
  if (top.numerator === 0n) fail('a logarithmic scale cannot end at 0; give a larger detuning');
  // Each limit is rounded to the digits that are printed, so that the counts are exactly those of the printed limits.
  const below = (steps: number) => (toNumber(top) / toNumber(ratio) ** steps).toPrecision(12);
  return { ...problem, lowerLimits: Array.from({ length: count - 1 }, (_, i) => spellLimit(parseLimit(below(i + 1)))) };
}

export function detunings(problem: Problem, options: RunOptions): Table {
  async function* cells(): AsyncGenerator<Cell[]> {
    const sections = await Run.open(problem, options).use(countSections);
    const countAt = (kind: Kind, lower = 0) =>
      sections.reduce(
        (sum, { kinds, counts }) => sum + (kinds.includes(kind) ? (counts[kinds.indexOf(kind) + lower] ?? 0n) : 0n),
        0n,
      );
    const exact = problem.kinds.reduce((sum, kind) => sum + (kind === 'near' ? 0n : countAt(kind)), 0n);
    yield limitsOf(problem)
      .map(({ limit }, i) => [toNumber(parseLimit(limit)), exact + countAt('near', i), countAt('near', i)])
      .reverse()
      .flat();
  }
  return { columns: ['detuning', 'total', 'near'], types: { detuning: 'real' }, cells: cells() };
}

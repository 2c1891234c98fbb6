// The rows within each detuning of a logarithmic scale, from one search.

import { fail } from '../../errors.js';
import type { Cell } from '../../formats/tables/table-writer.js';
import { toNumber } from '../../math/big-integers.js';
import type { Kind } from '../../math/row.js';
import { once } from '../../once.js';
import { jobOf } from '../../plan/job.js';
import { openProblem } from '../../plan/open.js';
import { limitValueOf, parseLimit, spellLimit } from '../../problem/options/limits.js';
import { type Detuning, limitsOf, type Problem } from '../../problem/problem.js';
import { parseInteger, parseNonNegative } from '../../problem/quantities.js';
import { countSections } from '../../run/count.js';
import { Run } from '../../run/run.js';
import type { AdditiveStudy, StudyOptions } from '../study.js';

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

function lowerLimitsOf(problem: Problem, options: LadderOptions): string[] {
  if (!problem.kinds.includes('near')) fail('this counts near rows', 'add near to --kind');
  const count = parseInteger(options.limits ?? DEFAULT_LIMITS, '--limits', 1);
  if (count > MOST_LIMITS) fail(`--limits must be at most ${MOST_LIMITS}, but is ${count}`);
  const ratio = parseNonNegative(options.ratio ?? 10, '--ratio');
  if (ratio.numerator <= ratio.denominator) fail(`--ratio must be more than 1, but is ${options.ratio}`);
  const top = parseLimit((problem.detuning as Detuning).limit);
  if (top.numerator === 0n) fail('a logarithmic scale cannot end at 0', 'give a larger detuning');
  // Each limit is rounded to the digits that are printed, so that the counts are exactly those of the printed limits.
  const below = (steps: number) => (toNumber(top) / toNumber(ratio) ** steps).toPrecision(12);
  return Array.from({ length: count - 1 }, (_, i) => spellLimit(parseLimit(below(i + 1))));
}

export async function detunings(options: StudyOptions & LadderOptions): Promise<AdditiveStudy> {
  const problem = await openProblem(options, DEFAULT_DETUNING);
  const lowerLimits = lowerLimitsOf(problem, options);
  const job = jobOf(problem, {}, { type: 'rows', lowerLimits });
  const run = once(() => Run.open(job, options));
  async function* cells(): AsyncGenerator<Cell[]> {
    const sections = await run().use(countSections);
    const countAt = (kind: Kind, lower = 0) =>
      sections.reduce(
        (sum, { kinds, counts }) => sum + (kinds.includes(kind) ? (counts[kinds.indexOf(kind) + lower] ?? 0n) : 0n),
        0n,
      );
    const exact = problem.kinds.reduce((sum, kind) => sum + (kind === 'near' ? 0n : countAt(kind)), 0n);
    yield limitsOf(problem, lowerLimits)
      .map(({ limit }, i) => [limitValueOf(limit), exact + countAt('near', i), countAt('near', i)])
      .reverse()
      .flat();
  }
  const lines = 1 + lowerLimits.length;
  const title = `detunings${lowerLimits.length > 0 ? ` also within ${lowerLimits}` : ''}`;
  const summed = ['total', 'near'];
  const columns = ['detuning', ...summed];
  return { job, title, run, summed, columns, types: { detuning: 'real' }, lines, cells: cells() };
}

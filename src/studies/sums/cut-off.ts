// A sum has only the rows within the detuning, so it misses the tails of a `gauss` that is too wide for that.

import type { Warn } from '../../errors.js';
import { frequenciesOf } from '../../frequency/laws.js';
import { mOf, nOf } from '../../math/modes.js';
import { domainOf } from '../../problem/domain/domains.js';
import { isObstacle } from '../../problem/formula/enclosures.js';
import { evaluatorOf } from '../../problem/formula/evaluate.js';
import { type Expression, substituted, variablesOf } from '../../problem/formula/expression.js';
import { gaussesIn } from '../../problem/formula/names.js';
import { parseFormula, parseRowFormula } from '../../problem/formula/parse.js';
import { formulaOf } from '../../problem/laws/dispersion.js';
import type { Weight } from '../../problem/options/formulas.js';
import { limitValueOf } from '../../problem/options/limits.js';
import { limitsOf, type Problem } from '../../problem/problem.js';

const LEAST_WIDTHS = 3;
/** A width or a limit that depends on the modes is tried for so many, with one mode at all places. */
const SAMPLES = 64;
/** A limit of exactly three widths may miss that by rounding. */
const SLACK = 1e-9;

/** A formula in the detuning or in the frequencies of a row, for one that misses by so much. */
function atDetuning(x: Expression, detuning: number, { process }: Problem): Expression {
  const first = detuning + process.right - (process.left - 1);
  return substituted(x, ({ variable, place }) => ({
    number: String(variable === 'detuning' ? detuning : place === 1 ? first : 1),
  }));
}

/** The least limit that holds enough widths of a gauss. It is 0 unless that has its peak where the detuning is 0. */
function neededLimitOf(x: Expression, width: Expression, problem: Problem): number {
  const sizeOf = (formula: Expression) => {
    const { roughAt } = evaluatorOf(formula, problem);
    return (m = 0, n = 0) => {
      const bounds = roughAt(m, n);
      return isObstacle(bounds) ? Number.NaN : Math.abs(bounds[0] + bounds[1]) / 2;
    };
  };
  const [atZero, slope] = [0, 1].map((detuning) => sizeOf(atDetuning(x, detuning, problem))());
  if (!(atZero < SLACK * slope)) return 0;
  const law = parseFormula(formulaOf(problem.dispersion));
  const widthAt = sizeOf(substituted(width, (leaf) => (leaf.variable === 'omega' ? law : leaf)));
  const domain = domainOf(problem);
  const count = Math.min(SAMPLES, domain.foldedCount);
  const ranks = Array.from({ length: count }, (_, i) => Math.floor((i * domain.foldedCount) / count));
  const needs = Array.from(domain.foldedModes(ranks), (mode) => {
    const unit = problem.detuning?.relative ? Math.abs(frequenciesOf(problem).value(mOf(mode), nOf(mode))) : 1;
    return (LEAST_WIDTHS * widthAt(mOf(mode), nOf(mode))) / slope / unit;
  });
  return Math.max(0, ...needs.filter(Number.isFinite));
}

export function warnOfCutOffs(problem: Problem, weights: readonly Weight[], warn?: Warn): void {
  const isOfRow = (name: string) => name === 'detuning' || name === 'coupling';
  const gausses = weights
    .flatMap(({ formula }) => gaussesIn(parseRowFormula(formula)))
    .filter(
      ([x, width]) =>
        variablesOf(x).every((name) => name === 'detuning' || name === 'omega') && !variablesOf(width).some(isOfRow),
    );
  const needed = Math.max(0, ...gausses.map(([x, width]) => neededLimitOf(x, width, problem)));
  const [detuning] = limitsOf(problem);
  const limit = detuning ? limitValueOf(detuning.limit) : 0;
  if (limit >= needed * (1 - SLACK)) return;
  const option = detuning?.relative ? '--relative-detuning' : '--detuning';
  const widths = Number(((LEAST_WIDTHS * limit) / needed).toPrecision(3));
  warn?.(
    detuning
      ? `${option} ${limit} cuts a gauss of --weight off at ${widths} of its widths, so the sums miss its tails`
      : 'only exact rows are summed, so the sums miss all but the peak of a gauss of --weight',
    `use ${option} ${Number(needed.toPrecision(3))} or more`,
  );
}
